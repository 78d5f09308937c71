//! The report as JSON. Scripts rely on its keys, so they are only ever added to.

use serde_json::{Value, json};

use super::{Detail, Found, Report};
use crate::explore::causes::{Cause, Obstacle};
use crate::structure::Spot;

impl Report {
    pub fn to_json(&self) -> Value {
        let all = |found: &[Found], text_key: Option<&str>| -> Value {
            found.iter().map(|one| found_json(one, text_key)).collect()
        };
        let lines = |lines: &[(String, usize)]| -> Value {
            let line_json = |(file, line): &(String, usize)| json!({"file": file, "line": line});
            lines.iter().map(line_json).collect()
        };
        let causes = |causes: &[Cause]| -> Value { causes.iter().map(cause_json).collect() };
        json!({
            "complete": self.is_complete(),
            "why_incomplete": self.gaps,
            "can_get_stuck": self.can_get_stuck,
            "unproved": self.unproved.iter().map(place_json).collect::<Value>(),
            "states": self.states,
            "endings": all(&self.endings, Some("name")),
            "problems": all(&self.problems, Some("message")),
            "dead_ends": all(&self.dead_ends, None),
            "runs_out": all(&self.runs_out, None),
            "unreached": lines(&self.unreached.lines),
            "unreached_causes": causes(&self.unreached.causes),
            "unseen": lines(&self.unseen.lines),
            "unseen_causes": causes(&self.unseen.causes),
        })
    }
}

fn found_json(found: &Found, text_key: Option<&str>) -> Value {
    let way = &found.way;
    let mut object = json!({"file": found.file, "line": found.line, "answers": way.answers});
    if let Some(key) = text_key {
        object[key] = json!(found.text);
    }
    if !way.rolls.is_empty() {
        object["rolls"] = json!(way.rolls);
    }
    if let Some(seed) = way.seed {
        object["seed"] = json!(seed);
    }
    match &found.detail {
        Detail::None | Detail::RunsOut => {}
        Detail::Family => object["family"] = json!(true),
        Detail::InLoopOf(place) => object["in_loop_of"] = place_json(place),
        Detail::LeadsTo(place) => object["leads_to"] = place_json(place),
        Detail::EmptyMenu(place) => object["empty_menu"] = place_json(place),
    }
    object
}

fn place_json(place: &Spot) -> Value {
    json!({"file": place.file, "line": place.line, "block": place.block})
}

fn cause_json(cause: &Cause) -> Value {
    let kind = match cause.obstacle {
        Obstacle::NeverTrue => "never-true",
        Obstacle::NeverFalse => "never-false",
        Obstacle::NeverOffered => "never-offered",
        Obstacle::NoTurn => "no-turn",
        Obstacle::NotPassed => "not-passed",
        Obstacle::NotEntered => "not-entered",
    };
    json!({
        "kind": kind,
        "file": cause.file,
        "line": cause.line,
        "block": cause.block,
        "source": cause.source,
        "lines_behind": cause.lines_behind,
        "blocks_behind": cause.blocks_behind,
    })
}
