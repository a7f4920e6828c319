//! Task 1: resolves every name, and finds the semantic errors.

use std::ops::Range;

use index_vec::IndexVec;
use rustc_hash::FxHashMap;

use super::tree::{Expr, Program, Stmt, Tree, exponent, number};
use crate::frontend::tree::{ExprId, Node, StmtId};
use crate::source::{Diagnostic, Diagnostics, MAX_ERRORS, Span, count, did_you_mean, quoted};

/// A list of parameters up to this long is searched, and a longer one is hashed.
const MAX_SEARCHED_PARAMETERS: usize = 8;

pub struct Analysis<'t> {
    /// Whether each of the tasks 1 to 5 is listed. Position 0 is not used.
    pub has_task: [bool; 6],
    /// The places of the errors with codes 1 to 4, and of the warnings with codes 1 and 2.
    pub errors: [Vec<Span>; 4],
    pub warnings: [Vec<Span>; 2],
    /// The nodes of each statement.
    pub ranges: IndexVec<StmtId, Range<usize>>,
    /// In a body: the position of a name's parameter, a number's value, or a power's exponent.
    /// In an assignment: the location of a name's variable, or an evaluation's polynomial.
    pub meanings: IndexVec<ExprId, u32>,
    /// The location that each statement reads, prints or assigns.
    pub locations: IndexVec<StmtId, u32>,
    /// The name of the variable at each location.
    pub variables: Vec<&'t str>,
}

/// Which tasks these numbers ask for. Those outside 1 to 5 are ignored.
pub fn listed_tasks<'t>(numbers: impl Iterator<Item = &'t str>) -> [bool; 6] {
    let mut has_task = [false; 6];
    for number in numbers {
        if let Ok(task @ 1..=5) = number.parse::<usize>() {
            has_task[task] = true;
        }
    }
    has_task
}

pub fn analyse<'t>(program: &Program<'t>, diagnostics: &mut Diagnostics) -> Analysis<'t> {
    let tree = &program.tree;
    let analysis = Analysis {
        has_task: listed_tasks(program.tasks.iter().map(|span| span.of(tree.text))),
        errors: Default::default(),
        warnings: Default::default(),
        ranges: IndexVec::with_capacity(tree.stmts.len()),
        meanings: vec![0; tree.exprs.len()].into(),
        locations: vec![0; tree.stmts.len()].into(),
        variables: Vec::new(),
    };
    let polynomials: FxHashMap<&'t str, (StmtId, u32)> =
        FxHashMap::with_capacity_and_hasher(tree.stmts.len() / 2, Default::default());
    let mut resolver = Resolver { tree, diagnostics, analysis, polynomials, locations: FxHashMap::default() };
    let mut end = 0;
    for (id, statement) in tree.stmts.iter_enumerated() {
        // A statement's nodes follow those of the one before it, and end with its root.
        let start = end;
        if let Stmt::Polynomial(_, root) | Stmt::Assign(root) = statement.kind {
            end = root.index() + 1;
        }
        resolver.analysis.ranges.push(start..end);
        resolver.statement(id);
    }
    let mut analysis = resolver.analysis;
    for places in &mut analysis.errors {
        places.sort_unstable();
    }
    analysis
}

struct Resolver<'a, 't> {
    tree: &'a Tree<'t>,
    diagnostics: &'a mut Diagnostics,
    analysis: Analysis<'t>,
    /// Each with its number of parameters.
    polynomials: FxHashMap<&'t str, (StmtId, u32)>,
    locations: FxHashMap<&'t str, u32>,
}

impl<'t> Resolver<'_, 't> {
    /// Records a semantic error of the course's `code`. `explain` gets the quoted text at `span`.
    fn error(&mut self, code: usize, span: Span, explain: impl FnOnce(String) -> Diagnostic) {
        self.analysis.errors[code - 1].push(span);
        if !self.diagnostics.is_full() {
            self.diagnostics.push(
                explain(quoted(span.of(self.tree.text))).note(format!("this is semantic error code {code}")),
            );
        }
    }

    /// A variable gets the next free location when it first appears.
    fn location(&mut self, name: &'t str) -> u32 {
        *self.locations.entry(name).or_insert_with(|| {
            self.analysis.variables.push(name);
            self.analysis.variables.len() as u32 - 1
        })
    }

    fn statement(&mut self, id: StmtId) {
        let Node { kind, span } = &self.tree.stmts[id];
        if let Stmt::Polynomial(parameters, _) = kind {
            return self.polynomial(id, *span, parameters);
        }
        self.analysis.locations[id] = self.location(span.of(self.tree.text));
        for node in self.analysis.nodes(id) {
            match self.tree.exprs[node].kind {
                Expr::Name => self.analysis.meanings[node] = self.location(self.tree.text_of(node)),
                Expr::Evaluation(arguments) => self.evaluation(node, self.tree.lists[arguments].len()),
                _ => {}
            }
        }
    }

    fn polynomial(&mut self, id: StmtId, name: Span, parameters: &[Span]) {
        let tree = self.tree;
        let (first, _) =
            *self.polynomials.entry(name.of(tree.text)).or_insert((id, parameters.len().max(1) as u32));
        if first != id {
            self.error(1, name, |shown| {
                Diagnostic::error(name, format!("the polynomial {shown} is declared again"))
                    .related(tree.stmts[first].span, "first declared here")
            });
        }
        // Of two parameters with one name, the first binds.
        let named = || parameters.iter().map(|parameter| parameter.of(tree.text));
        let hashed = if parameters.len() > MAX_SEARCHED_PARAMETERS {
            named().enumerate().rev().map(|(at, name)| (name, at)).collect()
        } else {
            FxHashMap::default()
        };
        let position = |name: &str| match parameters.len() {
            0 if name == "x" => Some(0),
            0..=MAX_SEARCHED_PARAMETERS => named().position(|parameter| parameter == name),
            _ => hashed.get(name).copied(),
        };
        for node in self.analysis.nodes(id) {
            self.analysis.meanings[node] = match tree.exprs[node].kind {
                Expr::Number => number(tree.text_of(node)) as u32,
                Expr::Power(_, digits) => exponent(tree.text_of(digits)),
                Expr::Name if let Some(position) = position(tree.text_of(node)) => position as u32,
                Expr::Name => {
                    self.not_a_parameter(tree.exprs[node].span, name, parameters.is_empty());
                    continue;
                }
                _ => continue,
            };
        }
    }

    fn not_a_parameter(&mut self, span: Span, polynomial: Span, has_only_x: bool) {
        let owner = polynomial.of(self.tree.text);
        self.error(2, span, |shown| {
            let error = Diagnostic::error(span, format!("{shown} is not a parameter of {}", quoted(owner)));
            if has_only_x { error.help("with no list of parameters, the only one is `x`") } else { error }
        });
    }

    fn evaluation(&mut self, node: ExprId, arguments: usize) {
        let tree = self.tree;
        let span = self.tree.exprs[node].span;
        match self.polynomials.get(tree.text_of(node)).copied() {
            None => {
                let advice: Option<String> = if self.diagnostics.is_full() {
                    None
                } else {
                    did_you_mean(tree.text_of(node), self.polynomials.keys().copied())
                };
                self.error(3, span, |shown| Diagnostic {
                    helps: advice.into_iter().collect(),
                    ..Diagnostic::error(span, format!("the polynomial {shown} is not declared"))
                });
            }
            Some((id, parameters)) if parameters as usize != arguments => self.error(4, span, |shown| {
                let message =
                    format!("{shown} takes {}, but gets {arguments}", count(parameters as usize, "argument"));
                Diagnostic::error(span, message).related(tree.stmts[id].span, "declared here")
            }),
            Some((id, _)) => self.analysis.meanings[node] = id.raw(),
        }
    }
}

impl Analysis<'_> {
    /// The nodes of a statement, each after its operands.
    #[inline]
    pub fn nodes(&self, id: StmtId) -> impl Iterator<Item = ExprId> + use<> {
        self.ranges[id].clone().map(ExprId::new)
    }
}

/// Carries out those of the two tasks that are listed, unless the program has errors.
pub fn add_warnings(tree: &Tree<'_>, analysis: &mut Analysis<'_>, diagnostics: &mut Diagnostics) {
    if analysis.errors.iter().any(|places| !places.is_empty()) {
        return;
    }
    analysis.warnings = [
        if analysis.has_task[3] { uninitialised_arguments(tree, analysis) } else { Vec::new() },
        if analysis.has_task[4] { useless_assignments(tree, analysis) } else { Vec::new() },
    ];
    let messages =
        ["is used before it is given a value, so it is 0", "is assigned a value that is never used"];
    for (code, (places, message)) in (1..).zip(analysis.warnings.iter().zip(messages)) {
        for &span in places.iter().take(MAX_ERRORS + 1) {
            let warning = Diagnostic::warning(span, format!("{} {message}", quoted(span.of(tree.text))));
            diagnostics.push(warning.note(format!("this is warning code {code}")));
        }
    }
}

/// Task 3. The language has no branches, so one pass from the start knows what is set.
fn uninitialised_arguments(tree: &Tree<'_>, analysis: &Analysis<'_>) -> Vec<Span> {
    let mut is_set = vec![false; analysis.variables.len()];
    let mut places: Vec<Span> = Vec::new();
    for (id, statement) in tree.stmts.iter_enumerated() {
        if let Stmt::Input | Stmt::Assign(_) = statement.kind {
            for (span, location) in arguments(tree, analysis, id) {
                if !is_set[location] {
                    places.push(span);
                }
            }
            is_set[analysis.locations[id] as usize] = true;
        }
    }
    places
}

/// Task 4, in one pass from the end. A variable is live if a later statement uses it before any sets it.
/// A use counts even if it is in a useless assignment.
fn useless_assignments(tree: &Tree<'_>, analysis: &Analysis<'_>) -> Vec<Span> {
    let mut is_live = vec![false; analysis.variables.len()];
    let mut places: Vec<Span> = Vec::new();
    for (id, statement) in tree.stmts.iter_enumerated().rev() {
        if let Stmt::Polynomial(..) = statement.kind {
            break;
        }
        let location = analysis.locations[id] as usize;
        if matches!(statement.kind, Stmt::Assign(_)) && !is_live[location] {
            places.push(statement.span);
        }
        is_live[location] = matches!(statement.kind, Stmt::Output);
        for (_, location) in arguments(tree, analysis, id) {
            is_live[location] = true;
        }
    }
    places.reverse();
    places
}

/// The variables among the arguments of a statement: their places and locations.
fn arguments(tree: &Tree<'_>, analysis: &Analysis<'_>, id: StmtId) -> impl Iterator<Item = (Span, usize)> {
    analysis
        .nodes(id)
        .filter(|&node| matches!(tree.exprs[node].kind, Expr::Name))
        .map(|node| (tree.exprs[node].span, analysis.meanings[node] as usize))
}
