//! The data-flow stages, held to what really happens when the interpreter runs a random program.

use std::collections::{BTreeMap, BTreeSet};

use serde_json::{Value, json};

use crate::seeds;
use crate::support::{Outcome, assert_has};
use crate::tac::{nanoc, program};

type Names = BTreeSet<String>;

/// A quad of `main` as it ran. What a callee does to `main`'s variables counts as a further event of the call.
struct Event {
    text: String,
    /// The block that begins with it.
    enters: Option<usize>,
    reads: Vec<String>,
    sets: Option<String>,
}

fn as_json(text: &str, options: &str) -> Value {
    let outcome: Outcome = nanoc(text, &format!("{options} --format json"));
    serde_json::from_str(&outcome.stdout).expect(&outcome.stderr)
}

fn list(value: &Value) -> &[Value] {
    value.as_array().expect("a list")
}

fn string(value: &Value) -> String {
    value.as_str().expect("a string").to_owned()
}

fn names(value: &Value) -> Names {
    list(value).iter().map(string).collect()
}

fn events(text: &str) -> Vec<Event> {
    let blocks: Value = as_json(text, "--emit dominators")[0]["blocks"].take();
    let mut events: Vec<Event> = Vec::new();
    for step in list(&as_json(text, "--interpret --trace")["steps"]) {
        let in_main: bool = step["depth"] == 0;
        // The results of `printInt` go into temporaries that have other numbers in the blocks.
        let is_seen = |name: &String| {
            !["q", "r"].contains(&name.as_str()) && !string(&step["text"]).contains("printInt")
        };
        events.push(Event {
            text: if in_main { string(&step["text"]) } else { events[events.len() - 1].text.clone() },
            enters: list(&blocks).iter().position(|block| in_main && block["lines"][0] == step["line"]),
            reads: list(&step["values"]).iter().map(|read| string(&read["name"])).filter(is_seen).collect(),
            sets: step["set"]["name"].as_str().map(str::to_owned).filter(is_seen),
        });
    }
    events
}

fn for_each_run(check: fn(&str, &[Event])) {
    for seed in seeds().step_by(8) {
        let text: String = program(seed);
        println!("seed {seed}:\n{text}");
        check(&text, &events(&text));
    }
}

#[test]
fn what_is_read_later_is_live_and_interferes_with_what_is_set() {
    for_each_run(|text, events| {
        let (liveness, graph) =
            (as_json(text, "--emit liveness"), as_json(text, "--emit interference")[0].take());
        let mut needed = Names::new();
        for event in events.iter().rev() {
            if let Some(set) = &event.sets {
                needed.remove(set);
                let colour = |name: &String| graph["colouring"].get(name);
                for other in needed.iter().filter(|other| colour(other).and(colour(set)).is_some()) {
                    assert!(
                        list(&graph["edges"]).contains(&json!([set.min(other), set.max(other)])),
                        "{set}, {other}"
                    );
                    assert_ne!(colour(set), colour(other));
                }
            }
            needed.extend(event.reads.iter().cloned());
            if let Some(block) = event.enters {
                assert!(
                    needed.is_subset(&names(&liveness[0]["blocks"][block]["in"])),
                    "B{block} needs {needed:?}"
                );
            }
        }
        assert_eq!(liveness[0]["blocks"][0]["in"], json!([]));
    });
}

#[test]
fn the_latest_definition_reaches_and_an_available_expression_is_up_to_date() {
    for_each_run(|text, events| {
        let (reaching, available) =
            (as_json(text, "--emit reaching")[0].take(), as_json(text, "--emit available"));
        let (mut latest, mut computed): (BTreeMap<&String, &String>, Names) = Default::default();
        for event in events {
            if let Some(block) = event.enters {
                let definition =
                    |number: &Value| &reaching["definitions"][number.as_u64().unwrap() as usize - 1];
                let texts: Names = list(&reaching["blocks"][block]["in"])
                    .iter()
                    .map(|number| string(&definition(number)["text"]))
                    .collect();
                assert!(latest.values().all(|&text| texts.contains(text)), "B{block}: {latest:?}");
                assert!(
                    names(&available[0]["blocks"][block]["in"]).is_subset(&computed),
                    "B{block}: {computed:?}"
                );
            }
            computed.extend(event.text.split_once(" = ").map(|(_, right)| right.to_owned()));
            if let Some(set) = &event.sets {
                latest.insert(set, &event.text);
                computed.retain(|expression| !expression.split([' ', '~', '-']).any(|word| word == set));
            }
        }
    });
}

#[test]
fn a_block_dominates_those_that_cannot_be_reached_without_it() {
    for seed in seeds().step_by(8) {
        let function: Value = as_json(&program(seed), "--emit dominators")[0].take();
        let blocks: &[Value] = list(&function["blocks"]);
        for removed in 0..blocks.len() {
            let (mut reached, mut pending): (BTreeSet<usize>, Vec<usize>) = (BTreeSet::new(), vec![0]);
            while let Some(block) = pending.pop() {
                if block != removed && reached.insert(block) {
                    pending.extend(
                        list(&blocks[block]["successors"]).iter().map(|next| next.as_u64().unwrap() as usize),
                    );
                }
            }
            for (number, block) in blocks.iter().enumerate() {
                assert_eq!(
                    list(&block["dominators"]).contains(&json!(removed)),
                    !reached.contains(&number),
                    "seed {seed}"
                );
            }
        }
    }
}

const NESTED: &str = "(1) i = 0\n(2) k = m * 2\n(3) j = 0\n(4) s = j + k\n(5) j = j + 1\n(6) if j < i goto (4)\n\
    (7) i = m * 2\n(8) if i < s goto (3)\n(9) return s";

#[test]
fn the_sets_are_no_larger_than_they_must_be() {
    let ins = |stage: &str| -> Value {
        list(&as_json(NESTED, &format!("--emit {stage}"))[0]["blocks"])
            .iter()
            .map(|block| block["in"].clone())
            .collect()
    };
    assert_eq!(
        ins("liveness"),
        json!([["m"], ["i", "k", "m"], ["i", "j", "k", "m"], ["k", "m", "s"], ["s"]])
    );
    assert_eq!(
        ins("reaching"),
        json!([[], [1, 2, 4, 5, 6], [1, 2, 3, 4, 5, 6], [1, 2, 4, 5, 6], [2, 4, 5, 6]])
    );
    assert_eq!(ins("available"), json!([[], ["m * 2"], ["m * 2"], ["m * 2"], ["m * 2"]]));
    let function: Value = as_json(NESTED, "--emit dominators --steps")[0].take();
    assert_eq!(function["back_edges"], json!([[2, 2], [3, 1]]));
    assert_eq!(
        function["loops"],
        json!([{ "header": 1, "blocks": [1, 2, 3] }, { "header": 2, "blocks": [2] }])
    );
    assert_eq!(list(&function["rounds"]).len(), 2);
    assert_eq!(as_json(NESTED, "--emit interference")[0]["colours"], 5);
}

#[test]
fn every_stage_has_its_formats_at_every_level_and_a_limit() {
    let text: String = program(1);
    for stage in ["dominators", "liveness", "reaching", "available", "interference"] {
        for (options, sign) in [
            ("-O1 --format latex", "tabular"),
            ("-O2 --format markdown", "|---|"),
            ("--format csv", "block,"),
        ] {
            assert_has(&nanoc(&text, &format!("--emit {stage} --steps {options}")).stdout, &[sign]);
        }
    }
    assert_has(&nanoc("p = &x\ny = *p", "--emit liveness").stdout, &["`y = *p` may read x"]);
    assert_has(&nanoc(&text, "--emit interference --format dot").stdout, &[" -- "]);
    assert_has(&nanoc(&text, "--emit dominators --format svg").stdout, &[">B1<"]);
    let refused: Outcome = nanoc(&"x = 1\n".repeat(2001), "--emit reaching");
    assert_eq!((refused.status, refused.stdout.as_str()), (1, ""));
    assert_has(&refused.stderr, &["`main` has 2002 quads", "2,000"]);
}

#[test]
fn the_passes_end_in_the_optimised_blocks() {
    let text: String = program(2);
    let passes: Value = as_json(&text, "-O2 --emit passes");
    let changes = list(&passes).iter().flat_map(|pass| list(&pass["functions"]));
    let last: &Value = changes.rev().find(|function| function["name"] == "main").unwrap();
    let quads = |function: &Value| -> Value {
        list(&function["blocks"]).iter().map(|block| block["quads"].clone()).collect()
    };
    assert_eq!(quads(last), quads(&as_json(&text, "-O2 --emit cfg")[0]));
}
