//! Stress in prose, which the parser finds and the machine hands to its host.

/// How a stretch of prose is stressed.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub struct Emphasis {
    /// Written `*like this*`.
    pub italic: bool,
    /// Written `**like this**`.
    pub strong: bool,
}
