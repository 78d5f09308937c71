//! A program with a story inside it: `cargo run -p bloks-game --example host`.

use std::error::Error;
use std::io;

use bloks_game::{Event, Playthrough, Story, Value};

const MAIN: &str = r#"
include "shop.bloks"
BLOK main
  set name to input("The shopkeeper asks your name.")
  go to shop
END
"#;

const SHOP: &str = r#"
BLOK shop
  | "You have {gold} in gold, {name}."
  choose
    option "Buy a lamp" if gold >= 3
      set gold to gold - 3
      put "lamp" in bag
    option "Leave"
      ending "Out of the shop"
  end
  go to shop
END
"#;

/// Compiles the story with this text for its included file. A loader could as well read a folder
/// or an archive.
fn compile(shop: &str) -> Result<Story, Box<dyn Error>> {
    let load = |path: &str| match path {
        "shop.bloks" => Ok(shop.to_owned()),
        _ => Err(io::ErrorKind::NotFound.into()),
    };
    Ok(Story::compile_with_includes("main.bloks", MAIN, load)?)
}

/// Shows what the story says, up to its next question or its end.
fn play_on(game: &mut Playthrough) {
    loop {
        match game.resume(100_000) {
            Event::Said(line) => println!("{line}"),
            Event::Problem(problem) => eprintln!("{problem}"),
            Event::Offers(options) => return println!("{options:?}"),
            Event::Asks | Event::Ended(_) => return,
            _ => {}
        }
    }
}

fn main() -> Result<(), Box<dyn Error>> {
    let mut game = Playthrough::new(&compile(SHOP)?, 1);
    println!("-- The host gives the player 7 gold and a name.");
    game.set_variable("gold", 7)?;
    play_on(&mut game);
    game.answer("Wren")?;
    play_on(&mut game);

    println!("-- It buys a lamp, and reads the variables.");
    game.choose(0)?;
    play_on(&mut game);
    if let Some(Value::List(bag)) = game.variable("bag") {
        println!("The bag holds {bag:?}.");
    }

    println!("-- It saves, and loads the save into an edited story.");
    let save = game.save()?;
    let edited = compile(&SHOP.replace("Buy a lamp", "Buy a brass lamp"))?;
    let (mut game, report) = Playthrough::load(&edited, &save)?;
    for notice in report.notices() {
        println!("{notice}");
    }
    for line in game.recent_lines() {
        println!("{line}");
    }
    play_on(&mut game);

    println!("-- It takes the purchase back.");
    game.undo();
    println!("The gold is {:?}.", game.variable("gold"));
    Ok(())
}
