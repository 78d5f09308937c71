//! Stories that are too large to keep as files.

const WORDS: [&str; 13] = [
    "the", "ferry", "waits", "under", "a", "low", "grey", "sky", "while", "gulls", "argue", "over",
    "nothing",
];

/// A story of a hundred words to each scene, in BLOKS and in Lua.
pub fn novel(scenes: usize) -> (String, String) {
    let mut bloks = "# id: novel\nBLOK main\n  call scene0\nEND\n".to_owned();
    let mut lua = "local scene = {}\n".to_owned();
    for scene in 0..scenes {
        let next = (scene + 1) % scenes;
        bloks += &format!("BLOK scene{scene}\n");
        lua += &format!("function scene.s{scene}()\n");
        for line in 0..5 {
            let words: Vec<&str> = (0..19)
                .map(|at| WORDS[(scene + line + at * at) % WORDS.len()])
                .collect();
            bloks += &format!("  say \"{} {scene}\"\n", words.join(" "));
            lua += &format!("  print(\"{} {scene}\")\n", words.join(" "));
        }
        bloks += &format!(
            "  set reply to input()\n  if reply is \"more\"\n    call scene{next}\n  end\nEND\n"
        );
        lua += &format!(
            "  reply = io.read()\n  if reply == \"more\" then return scene.s{next}() end\nend\n"
        );
    }
    (bloks, lua + "scene.s0()\n")
}

/// It has a state for each setting of its switches.
pub fn switches(count: usize) -> String {
    let setup: String = (0..count).map(|at| format!("set s{at} to 0\n")).collect();
    let options: String = (0..count)
        .map(|at| format!("option \"Flip {at}\"\nset s{at} to 1 - s{at}\n"))
        .collect();
    let all: Vec<String> = (0..count).map(|at| format!("s{at}")).collect();
    format!(
        "BLOK main\n{setup}go to panel\nEND\nBLOK panel\nchoose\n{options}end\nif {}\nending \"Lit\"\nend\ngo to panel\nEND\n",
        all.join(" and ")
    )
}
