//! Each analysis of one function as a student would hand it in, and as JSON.

use serde_json::{Map, Value, json};

use super::dominators::{self, NaturalLoop};
use super::flow::{Flow, Set, VariableId};
use super::interference::{Colouring, Interference, Removal};
use super::iterate::{Direction, Problem, Round};
use super::{available, liveness, reaching};
use crate::render::pictures::ring::Ring;
use crate::render::pictures::{Diagram, Shape};
use crate::render::working::Section;
use crate::source::sorting::{sort, sort_by_key, sorted_set};
use crate::source::{count, list, quoted};
use crate::tac::dominators::Dominators;
use crate::tac::graph::{BlockId, ENTRY};

#[derive(Default)]
pub struct Answer {
    pub sections: Vec<Section>,
    /// The members that the function gets in JSON, and those that each of its blocks gets.
    pub of_function: Map<String, Value>,
    pub of_blocks: Vec<Map<String, Value>>,
}

impl Answer {
    fn new(flow: &Flow<'_>) -> Answer {
        Answer { of_blocks: vec![Map::new(); flow.blocks.len()], ..Answer::default() }
    }

    fn add(&mut self, key: &str, value: Value) {
        self.of_function.insert(key.to_owned(), value);
    }

    fn add_to_block(&mut self, block: BlockId, key: &str, value: Value) {
        self.of_blocks[block.index()].insert(key.to_owned(), value);
    }

    fn add_table(&mut self, title: &str, lines: Vec<String>, titles: &[&str], rows: Vec<Vec<String>>) {
        let section = Section::new(title, lines);
        self.sections.push(if rows.is_empty() { section } else { section.with_table(titles, rows) });
    }

    /// Solves a problem, and with `shows_steps` adds a table for each round.
    fn solve(&mut self, flow: &Flow<'_>, problem: &Problem, members: &Members, shows_steps: bool) -> Round {
        if !shows_steps {
            return problem.solution(flow.graph);
        }
        let mut rounds: Vec<Value> = Vec::new();
        let solution: Round = problem.solve(flow.graph, &mut |Round { ins, outs }: &Round| {
            let blocks = flow.blocks.indices();
            let row = |block: BlockId| vec![label(block), members.text(&ins[block]), members.text(&outs[block])];
            let title: String = format!("Round {}", rounds.len() + 1);
            self.add_table(&title, Vec::new(), &["block", "in", "out"], blocks.clone().map(row).collect());
            let sets = |block: BlockId| json!({ "in": members.json(&ins[block]), "out": members.json(&outs[block]) });
            rounds.push(blocks.map(sets).collect());
        });
        if let Some(last) = self.sections.last_mut() {
            let result: &str = if problem.direction == Direction::Forward { "out" } else { "in" };
            last.lines.push(format!("No `{result}` has changed, so this is the solution."));
        }
        self.add("rounds", rounds.into());
        solution
    }

    /// The table of the four sets, of which `titles` names the first two.
    fn add_sets(&mut self, title: &str, lines: Vec<String>, titles: [&str; 2], solved: Solved<'_>) {
        let Solved { problem, solution, members } = solved;
        let titles: [&str; 5] = ["block", titles[0], titles[1], "in", "out"];
        let mut rows: Vec<Vec<String>> = Vec::new();
        for block in solution.ins.indices() {
            let mut row: Vec<String> = vec![label(block)];
            for (sets, key) in
                [&problem.generated, &problem.killed, &solution.ins, &solution.outs].iter().zip(&titles[1..])
            {
                row.push(members.text(&sets[block]));
                self.add_to_block(block, key, members.json(&sets[block]));
            }
            rows.push(row);
        }
        self.add_table(title, lines, &titles, rows);
    }
}

struct Solved<'a> {
    problem: &'a Problem,
    solution: Round,
    members: &'a Members,
}

/// What the bits of a set stand for.
enum Members {
    Names(Vec<String>),
    /// As in `d1` and `B0`: the letter, and the number of the first. JSON has only the number.
    Numbered(char, usize),
}

impl Members {
    fn text(&self, set: &Set) -> String {
        braced(set.ones().map(|member| match self {
            Members::Names(names) => names[member].clone(),
            Members::Numbered(letter, first) => format!("{letter}{}", member + first),
        }))
    }

    fn json(&self, set: &Set) -> Value {
        match self {
            Members::Names(names) => sorted_set(set.ones().map(|member| names[member].clone())).into(),
            Members::Numbered(_, first) => set.ones().map(|member| member + first).collect(),
        }
    }
}

fn braced(members: impl Iterator<Item = String>) -> String {
    format!("{{{}}}", members.collect::<Vec<String>>().join(", "))
}

fn label(block: BlockId) -> String {
    format!("B{}", block.raw())
}

fn names(flow: &Flow<'_>, variables: &[VariableId]) -> Vec<String> {
    variables.iter().map(|&variable| flow.names[variable].clone()).collect()
}

/// A line for each statement that may read, or may write, what it does not name.
fn cautions(flow: &Flow<'_>, is_about_reads: bool, consequence: &str) -> Vec<String> {
    let mut lines: Vec<String> = Vec::new();
    for (block, statements) in flow.blocks.iter_enumerated() {
        for statement in statements {
            let (verb, variables): (&str, &[VariableId]) = match statement.text.as_str() {
                "return" if is_about_reads => ("lets the caller read", &statement.may_read),
                _ if is_about_reads => ("may read", &statement.may_read),
                _ => ("may set", &statement.may_write),
            };
            if !variables.is_empty() {
                let (text, variables) = (quoted(&statement.text), list(&names(flow, variables), "and"));
                lines.push(format!("In {}, {text} {verb} {variables}, {consequence}.", label(block)));
            }
        }
    }
    lines.dedup();
    lines
}

pub fn liveness(flow: &Flow<'_>, shows_steps: bool) -> Answer {
    let mut answer = Answer::new(flow);
    let (problem, members) = (&liveness::problem(flow), &Members::Names(flow.names.raw.clone()));
    let solution: Round = answer.solve(flow, problem, members, shows_steps);
    let lines: Vec<String> = cautions(flow, true, "which counts as a use");
    answer.add_sets("Live variables", lines, ["use", "def"], Solved { problem, solution, members });
    answer
}

pub fn reaching(flow: &Flow<'_>, shows_steps: bool) -> Answer {
    let mut answer = Answer::new(flow);
    let definitions: Vec<reaching::Definition<'_>> = reaching::definitions(flow);
    let (mut rows, mut values): (Vec<Vec<String>>, Vec<Value>) = Default::default();
    for (number, reaching::Definition { block, statement, variables }) in (1..).zip(&definitions) {
        rows.push(vec![format!("d{number}"), label(*block), statement.text.clone()]);
        let variables: Vec<String> = sorted_set(names(flow, variables));
        values.push(
            json!({ "number": number, "block": block.raw(), "text": statement.text, "variables": variables }),
        );
    }
    if !rows.is_empty() {
        answer.add_table("Definitions", Vec::new(), &["definition", "block", "statement"], rows);
    }
    answer.add("definitions", values.into());
    let (problem, members) = (&reaching::problem(flow, &definitions), &Members::Numbered('d', 1));
    let solution: Round = answer.solve(flow, problem, members, shows_steps);
    let lines: Vec<String> = cautions(flow, false, "which counts as a definition that kills no other");
    answer.add_sets("Reaching definitions", lines, ["gen", "kill"], Solved { problem, solution, members });
    answer
}

pub fn available(flow: &Flow<'_>, shows_steps: bool) -> Answer {
    let mut answer = Answer::new(flow);
    let expressions: Vec<String> = available::expressions(flow);
    let (problem, members) = (&available::problem(flow, &expressions), &Members::Names(expressions));
    let solution: Round = answer.solve(flow, problem, members, shows_steps);
    let lines: Vec<String> = cautions(flow, false, "which kills any expression with such an operand");
    answer.add_sets("Available expressions", lines, ["gen", "kill"], Solved { problem, solution, members });
    answer
}

pub fn dominators(flow: &Flow<'_>, shows_steps: bool) -> Answer {
    let (mut answer, members) = (Answer::new(flow), Members::Numbered('B', 0));
    let solution: Round = answer.solve(flow, &dominators::problem(flow), &members, shows_steps);
    let tree = Dominators::new(flow.graph);
    let mut rows: Vec<Vec<String>> = Vec::new();
    for (block, set) in solution.outs.iter_enumerated() {
        let parent: Option<BlockId> = if block == ENTRY { None } else { Some(tree.parent[block]) };
        let children = flow.blocks.indices().filter(|&child| child != ENTRY && tree.parent[child] == block);
        rows.push(vec![
            label(block),
            members.text(set),
            parent.map_or(String::new(), label),
            braced(children.map(label)),
        ]);
        answer.add_to_block(block, "dominators", members.json(set));
        answer.add_to_block(block, "immediate", parent.map(BlockId::raw).into());
    }
    answer.add_table(
        "Dominators",
        Vec::new(),
        &["block", "dominators", "parent in the tree", "children"],
        rows,
    );

    let (mut rows, mut loops, mut back_edges): (Vec<Vec<String>>, Vec<Value>, Vec<[u32; 2]>) =
        Default::default();
    for NaturalLoop { header, tails, blocks } in dominators::natural_loops(flow.graph) {
        let edges: Vec<String> =
            tails.iter().map(|&tail| format!("{} → {}", label(tail), label(header))).collect();
        rows.push(vec![label(header), edges.join(", "), braced(blocks.iter().copied().map(label))]);
        loops.push(json!({ "header": header.raw(), "blocks": blocks.iter().map(|block| block.raw()).collect::<Value>() }));
        back_edges.extend(tails.iter().map(|tail| [tail.raw(), header.raw()]));
    }
    let mut lines: Vec<String> = Vec::new();
    if rows.is_empty() {
        lines.push("There is no back edge.".to_owned());
    }
    if let Some((tail, head)) = dominators::irreducible_edge(flow.graph, &tree) {
        let (tail, head) = (label(tail), label(head));
        lines.push(format!(
            "The graph is not reducible: {tail} → {head} closes a cycle, but {head} does not dominate {tail}."
        ));
    }
    answer.add_table("Natural loops", lines, &["header", "back edges", "blocks"], rows);
    sort(&mut back_edges);
    answer.add("back_edges", json!(back_edges));
    answer.add("loops", loops.into());
    answer
}

/// Adds a function's dominator tree to a picture.
pub fn draw_dominators(flow: &Flow<'_>, name: &str, diagram: &mut Diagram) {
    let title: usize = diagram.add_node(vec![name.to_owned()], Shape::Leaf);
    let tree = Dominators::new(flow.graph);
    for (block, parent) in tree.parent.iter_enumerated() {
        let node: usize = diagram.add_node(vec![label(block)], Shape::Round);
        diagram.add_edge(if block == ENTRY { title } else { title + 1 + parent.index() }, node, "");
    }
}

pub fn interference(flow: &Flow<'_>, shows_steps: bool) -> Answer {
    let mut answer = Answer::new(flow);
    let (problem, members) = (&liveness::problem(flow), &Members::Names(flow.names.raw.clone()));
    let solution: Round = problem.solution(flow.graph);
    let graph = Interference::new(flow, &solution);
    let Colouring { removals, colours } = graph.colouring();
    if shows_steps {
        answer.add_sets("Live variables", Vec::new(), ["use", "def"], Solved { problem, solution, members });
        let (mut simplify, mut select): (Vec<Vec<String>>, Vec<Vec<String>>) = Default::default();
        for Removal { variable, neighbours } in &removals {
            let name: &String = &flow.names[*variable];
            simplify.push(vec![name.clone(), braced(names(flow, neighbours).into_iter())]);
            let taken: Vec<usize> = sorted_set(neighbours.iter().map(|&neighbour| colours[neighbour]));
            select.push(vec![
                name.clone(),
                braced(taken.iter().map(usize::to_string)),
                colours[*variable].to_string(),
            ]);
        }
        select.reverse();
        let rule = |line: &str| vec![line.to_owned()];
        let lines: Vec<String> = rule("Remove a variable with the fewest neighbours left, and push it.");
        answer.add_table("Simplify", lines, &["push", "neighbours left"], simplify);
        let lines: Vec<String> =
            rule("Pop each variable, and give it the lowest colour that no neighbour has.");
        answer.add_table("Select", lines, &["pop", "colours of neighbours", "colour"], select);
    }
    let most: usize = colours.iter().copied().max().unwrap_or(0);
    let mut lines: Vec<String> = vec![format!("Simplify and select use {}.", count(most, "colour"))];
    if !flow.exposed.is_empty() {
        let exposed: String = list(&names(flow, &flow.exposed), "and");
        lines
            .push(format!("What a pointer or a call may reach stays in memory, and is left out: {exposed}."));
    }
    let row = |&node: &VariableId| {
        vec![flow.names[node].clone(), members.text(&graph.neighbours[node]), colours[node].to_string()]
    };
    answer.add_table(
        "Interference",
        lines,
        &["variable", "interferes with", "colour"],
        graph.nodes.iter().map(row).collect(),
    );

    let pair = |(one, other): (VariableId, VariableId)| sorted_set(names(flow, &[one, other]));
    answer.add("edges", sorted_set(graph.edges().into_iter().map(pair)).into());
    answer.add("colours", most.into());
    let mut nodes: Vec<VariableId> = graph.nodes;
    sort_by_key(&mut nodes, |&node| flow.names[node].clone());
    answer.add("colouring", nodes.iter().map(|&node| (flow.names[node].clone(), colours[node])).collect());
    answer.add("in_memory", sorted_set(names(flow, &flow.exposed)).into());
    answer
}

/// A function's interference graph, with its colours as the registers R1, R2 and so on.
pub fn draw_interference(flow: &Flow<'_>, name: &str) -> Ring {
    let graph = Interference::new(flow, &liveness::problem(flow).solution(flow.graph));
    let colours = graph.colouring().colours;
    let position = |variable: VariableId| graph.nodes.partition_point(|&node| node < variable);
    Ring {
        title: name.to_owned(),
        nodes: graph.nodes.iter().map(|&node| format!("{}: R{}", flow.names[node], colours[node])).collect(),
        edges: graph.edges().into_iter().map(|(one, other)| (position(one), position(other))).collect(),
    }
}
