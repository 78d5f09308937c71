//! `bloks map --from` and `--depth`.

use crate::sandbox::{Run, Sandbox};

const HOUSE: &str = "BLOK main\ngo to hall\nEND
BLOK hall\nchoose\noption \"Up\"\ngo to attic\noption \"Down\"\ncall cellar\nend\nEND
BLOK attic\nif lamp\nending \"Stars\"\nend\ngo to hall\nEND
BLOK cellar\nset lamp to 1\nEND
BLOK shed\nstop\nEND";

fn map(flags: &[&str]) -> Run {
    Sandbox::with("s.bloks", HOUSE).run(&[&["map", "s.bloks"], flags].concat(), "")
}

#[test]
fn from_shows_only_what_a_block_leads_to() {
    map(&["--from", "ATTIC"]).exits(0).prints(
        "attic\n├─ if lamp → ending: Stars\n└─ hall\n   ├─ Up → attic ↩\n   └─ Down → call cellar\n",
    );
}

#[test]
fn depth_marks_the_blocks_that_go_on() {
    map(&["--depth", "0"]).prints("main …\n");
    map(&["--depth", "1"]).prints("main\n└─ hall …\n");
    map(&["--from", "hall", "--depth", "1"])
        .prints("hall\n├─ Up → attic …\n└─ Down → call cellar\n");
    map(&["--depth", "1", "--format", "mermaid"])
        .prints("flowchart TD\n  n0[\"main\"]\n  n1[\"hall …\"]\n  n0 --> n1\n");
}

#[test]
fn a_wrong_block_or_depth_is_refused() {
    map(&["--from", "celar"])
        .exits(2)
        .notes("there is no block called `celar`")
        .notes("did you mean `cellar`?");
    map(&["--depth", "deep"]).exits(2).notes("--depth");
}
