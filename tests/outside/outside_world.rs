//! Files and output that other programs have a say in.

use crate::sandbox::{Sandbox, main_block};

#[test]
fn a_stray_byte_in_a_walkthrough_gets_a_warning() {
    let sandbox = Sandbox::with("story.bloks", main_block("say \"été déjà\""));
    sandbox.write(
        "story.walk",
        [b"Notes\n\xff\n", "=== one\nété déjà\n".as_bytes()].concat(),
    );
    sandbox
        .run(&["test", "story.bloks"], "")
        .exits(0)
        .shows("warning: story.walk:2: this file is in UTF-8, apart");
}
