use bloks_engine::{StartError, Story, source::Source, syntax::Metadata};
pub struct Dialect;
impl Dialect {
    pub fn compile(&self, _: &std::sync::Arc<Source>) -> Result<Story, StartError> {
        todo!()
    }
    pub fn metadata(&self, _: &Source) -> Metadata {
        todo!()
    }
}
pub fn for_path(_: &std::path::Path) -> Option<Dialect> {
    None
}
