//! The warnings `never-true` and `no-way-out`.

use super::assert_findings;
use crate::sandbox::{Sandbox, main_block};

#[track_caller]
fn assert_in_main(body: &str) {
    assert_findings(&main_block(body), &[]);
}

#[test]
fn a_condition_that_cannot_hold_is_reported_once() {
    assert_in_main(
        "set gold to random(1, 3)
        if gold > 5 #? never-true
          set rich to 1
          if gold > 6
            say 1
          end
        else if gold > 0
          say 2
        else
          say 3
        end
        choose
          option 1 needs gold < 0 #? never-true
          option 2 if rich
          option 3 if gold is 3 or gold is 7
        end",
    );
}

#[test]
fn a_key_behind_its_own_door_is_reported() {
    assert_in_main("if key #? never-true\nset key to 1\nend");
}

#[test]
fn a_condition_that_holds_on_a_later_turn_is_left_alone() {
    assert_in_main("if n > 1000\nstop\nend\nset n to n + 1\nsay input()\ngo to main");
}

#[test]
fn what_is_meant_or_has_another_warning_is_left_alone() {
    assert_in_main("if false\nsay 1\nend");
    assert_in_main("set n to 1\nif n is 2 #? never-given\nsay 1\nend");
    assert_in_main("set a to \"x\"\nrepeat while a is \"x\" or \"y\" #? bare-or\nsay a\nend");
    assert_in_main("if key #? never-set\nsay 1\nend\nif key > 1\nsay 2\nend");
    assert_in_main("set n to 1\nif n > 1 # bloks: allow never-true\nsay 1\nend");
    assert_in_main("set n to 1\nste n to 2 #? unknown-command\nif n > 1\nsay 1\nend");
}

#[test]
fn the_stats_page_may_make_a_condition_hold() {
    let story = "# stats: page\nBLOK main\ncall show with 0\nEND\nBLOK page\ncall show with 1\nEND
        BLOK show with all\nif all\nsay 1\nend\nEND";
    assert_findings(story, &[]);
}

#[test]
fn a_loop_with_no_way_out_is_reported_at_its_first_question() {
    let story = "BLOK main
        choose
          option 1
            go to edge
          option 2
            ending 1
        end
      END
      BLOK edge
        say input()
        go to pit
      END
      BLOK pit
        say 1
        choose #? no-way-out
          option 1
            go to corner
        end
      END
      BLOK corner
        say input()
        go to pit
      END";
    assert_findings(story, &[]);
}

#[test]
fn a_loop_whose_exit_is_shut_has_one_warning() {
    assert_in_main("set n to 1\nsay input()\nif n > 1 #? never-true\nstop\nend\ngo to main");
}

#[test]
fn a_story_with_no_end_may_ask_for_ever_but_not_spin() {
    assert_in_main("say input()\ngo to main");
    assert_in_main("say now\nwait 1\ngo to main");
    assert_in_main("set n to 1\nrepeat while n < 3 #? no-way-out\nsay n\nend");
}

#[test]
fn a_loop_that_only_one_caller_shuts_is_not_said_to_have_no_exit_at_all() {
    let story = main_block("call cell with 1\nif input()\ncall cell with 0\nend\nending \"Free\"")
        + "\nBLOK cell with has_key
          repeat while 1
            choose
              option \"Wait\"
              option \"Leave\" if has_key
                return
            end
          end
        END";
    Sandbox::with("s.bloks", story)
        .run(&["check", "s.bloks"], "")
        .shows("in `cell`, on one of the ways into it");
}
