//! Writes the JavaScript side of the runtime, and compresses the module. Zopfli writes the gzip
//! format, which a browser can unpack, and makes it smaller than gzip itself does.

use std::error::Error;
use std::fs::File;
use std::path::Path;

use wasm_bindgen_cli_support::Bindgen;
use zopfli::{Format, Options};

fn main() -> Result<(), Box<dyn Error>> {
    let arguments: Vec<String> = std::env::args().skip(1).collect();
    let [module, folder] = &arguments[..] else {
        return Err("give the module, and the folder to write to".into());
    };
    Bindgen::new()
        .input_path(module)
        .out_name("runtime")
        .web(true)?
        .typescript(true)
        .omit_default_module_path(true)
        .remove_name_section(true)
        .remove_producers_section(true)
        .generate(folder)?;

    let bound = File::open(Path::new(folder).join("runtime_bg.wasm"))?;
    let packed = File::create(Path::new(folder).join("runtime.wasm.gz"))?;
    zopfli::compress(Options::default(), Format::Gzip, bound, packed)?;
    Ok(())
}
