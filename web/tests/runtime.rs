//! The committed runtime says nothing of the machine that built it.

use std::io::Read;

use flate2::read::GzDecoder;

/// Parts of the paths of home folders, build folders, toolchains and registries.
const TRACES: [&str; 10] = [
    "/home/",
    "/root/",
    "/Users/",
    "\\Users\\",
    "/tmp/",
    "/usr/",
    ".cargo",
    ".rustup",
    "registry",
    "crates.io",
];

#[test]
fn the_runtime_holds_no_path_or_registry() {
    let mut packed = GzDecoder::new(&include_bytes!("../built/runtime.wasm.gz")[..]);
    let mut module = vec![];
    packed.read_to_end(&mut module).unwrap();
    assert!(module.starts_with(b"\0asm"));
    let header = packed.header().unwrap();
    assert_eq!((header.filename(), header.mtime()), (None, 0));

    let texts = [
        &String::from_utf8_lossy(&module),
        include_str!("../built/runtime.js"),
        include_str!("../built/runtime.d.ts"),
    ];
    for text in texts {
        for trace in TRACES.into_iter().chain([env!("CARGO_MANIFEST_DIR")]) {
            assert!(!text.contains(trace), "the runtime holds {trace}");
        }
    }
}
