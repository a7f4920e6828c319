//! The optimiser: a flat list of passes, a file each. docs/optimiser.md shows each at work.
//! `algebra`, `alias` and `ssa` are not passes, but what several of them need.
//!
//! Every pass but the first takes a graph in SSA form and leaves one. None may change what a
//! program prints, or whether it faults on a division or on a language's own check.

mod algebra;
mod alias;
mod carry;
mod constants;
mod dead_code;
mod divide;
mod hoist;
mod inline;
mod memory;
mod numbering;
mod predicate;
mod promote;
mod rebase;
mod rotate;
mod select;
mod ssa;
mod strength;
mod stride;
mod tail_calls;
mod tidy;

use index_vec::IndexVec;

use self::alias::Effects;
use super::graph::Graph;
use super::program::Function;
use super::{FunctionId, Program, parallel, verify};

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Level {
    O0,
    O1,
    O2,
}

/// A pass gives up on a function for which it would need more than linear time or memory. That
/// function is then compiled as at -O0.
pub struct TooLarge;

struct Pass {
    name: &'static str,
    run: fn(&mut Graph, &Context<'_>) -> Result<(), TooLarge>,
}

const PROMOTE: Pass = Pass { name: "promote", run: promote::run };
const CONSTANTS: Pass = Pass { name: "constants", run: constants::run };
const NUMBERING: Pass = Pass { name: "numbering", run: numbering::run };
const DEAD_CODE: Pass = Pass { name: "dead-code", run: dead_code::run };
const TIDY: Pass = Pass { name: "tidy", run: tidy::run };
const TAIL_CALLS: Pass = Pass { name: "tail-calls", run: tail_calls::run };
const INLINE: Pass = Pass { name: "inline", run: inline::run };
const ROTATE: Pass = Pass { name: "rotate", run: rotate::run };
const MEMORY: Pass = Pass { name: "memory", run: memory::run };
const HOIST: Pass = Pass { name: "hoist", run: hoist::run };
const STRENGTH: Pass = Pass { name: "strength", run: strength::run };
const REBASE: Pass = Pass { name: "rebase", run: rebase::run };
const SELECT: Pass = Pass { name: "select", run: select::run };
const PREDICATE: Pass = Pass { name: "predicate", run: predicate::run };
const CARRY: Pass = Pass { name: "carry", run: carry::run };
const STRIDE: Pass = Pass { name: "stride", run: stride::run };
const DIVIDE: Pass = Pass { name: "divide", run: divide::run };

/// The passes of a level, in rounds. Every function finishes a round before any begins the next,
/// so that inlining can copy from functions that nothing is changing.
fn pipeline(level: Level) -> &'static [&'static [Pass]] {
    match level {
        Level::O0 => &[],
        Level::O1 => &[&[PROMOTE, CONSTANTS, NUMBERING, DEAD_CODE, TIDY]],
        Level::O2 => &[
            &[PROMOTE, CONSTANTS, NUMBERING, DEAD_CODE, TIDY, TAIL_CALLS, TIDY],
            &[
                INLINE, TIDY, NUMBERING, DEAD_CODE, PROMOTE, ROTATE, CONSTANTS, NUMBERING, TIDY, MEMORY,
                NUMBERING, DEAD_CODE, HOIST, STRENGTH, NUMBERING, REBASE, HOIST, DIVIDE, NUMBERING,
                DEAD_CODE, TIDY, PREDICATE, SELECT, TIDY, CARRY, STRIDE, NUMBERING, DEAD_CODE, TIDY,
            ],
        ],
    }
}

/// The names of a level's passes, in the order in which they run.
pub fn runs(level: Level) -> impl Iterator<Item = &'static str> {
    pipeline(level).iter().copied().flatten().map(|pass| pass.name)
}

/// The names of a level's passes, each once, in the order of their first runs.
pub fn names(level: Level) -> Vec<&'static str> {
    let mut names: Vec<&'static str> = Vec::new();
    for name in runs(level) {
        if !names.contains(&name) {
            names.push(name);
        }
    }
    names
}

/// The optimised graph of each function, or `None` where it stays as it was written.
pub type Graphs = IndexVec<FunctionId, Option<Graph>>;

/// What a pass may know beyond its own function.
pub struct Context<'a> {
    program: &'a Program,
    function: FunctionId,
    effects: &'a Effects,
    /// Every function as the previous round left it.
    previous: &'a Graphs,
}

/// Runs the passes of a level, or only up to the first run of the pass named `last`.
pub fn optimise(program: &Program, level: Level, last: Option<&str>) -> Graphs {
    optimise_watched(program, level, last, &|_, _, _| ())
}

/// Sees a function after each pass, which it knows by its position in `runs`. It may be called on any thread.
pub type Watcher<'a> = &'a (dyn Fn(usize, FunctionId, &Graph) + Sync);

pub fn optimise_watched(program: &Program, level: Level, last: Option<&str>, watch: Watcher<'_>) -> Graphs {
    let mut graphs: Graphs = program.functions.iter().map(|_| None).collect();
    if level == Level::O0 {
        return graphs;
    }
    let effects = Effects::new(program);
    let ids: Vec<FunctionId> = program.functions.indices().collect();

    let mut done: usize = 0;
    for (number, round) in pipeline(level).iter().enumerate() {
        let stop: Option<usize> = round.iter().position(|pass| Some(pass.name) == last);
        let passes: &[Pass] = &round[..stop.map_or(round.len(), |at| at + 1)];
        let optimise_one = |&function: &FunctionId| -> Option<Graph> {
            let written: Option<&Function> =
                Some(&program.functions[function]).filter(|written| !program.is_replaceable(written));
            let mut graph: Graph =
                if number == 0 { Graph::new(written?) } else { graphs[function].clone()? };
            graph.wants_vectors = level == Level::O2;
            let context = Context { program, function, effects: &effects, previous: &graphs };
            run(passes, graph, &context, &|position, graph| watch(done + position, function, graph)).ok()
        };
        let cost = |&function: &FunctionId| program.functions[function].body.len() * passes.len();
        graphs = parallel::map(&ids, cost, optimise_one).into();
        done += passes.len();
        if stop.is_some() {
            break;
        }
    }
    graphs
}

fn run(
    passes: &[Pass],
    mut graph: Graph,
    context: &Context<'_>,
    watch: &dyn Fn(usize, &Graph),
) -> Result<Graph, TooLarge> {
    for (position, pass) in passes.iter().enumerate() {
        (pass.run)(&mut graph, context)?;
        if cfg!(debug_assertions)
            && let Err(error) = verify::graph(context.program, &graph)
        {
            panic!("after the pass {}: {error}", pass.name);
        }
        watch(position, &graph);
    }
    graph.compact_locals();
    Ok(graph)
}

/// The program with each optimised function turned back into a list of quads.
pub fn flatten(program: &Program, graphs: &Graphs) -> Program {
    let mut flat = program.clone();
    for (function, graph) in flat.functions.iter_mut().zip(graphs) {
        if let Some(graph) = graph {
            *function = graph.flatten(function);
        }
    }
    flat
}
