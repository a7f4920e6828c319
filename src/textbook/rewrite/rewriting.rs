//! A grammar whose rules can be changed, and the record of each change.

use index_vec::{IndexVec, index_vec};
use rustc_hash::{FxHashMap, FxHashSet};

use crate::generator::model::conventions::TEXTBOOK;
use crate::generator::model::grammar::{ACCEPT_RULE, Grammar, Rule, RuleId, Symbol};
use crate::generator::read::textbook::primed_name;

/// Substitution and the removal of empty productions can make a grammar exponentially larger.
const MAX_SYMBOLS: usize = 100_000;

/// The productions would have more than `MAX_SYMBOLS` symbols, with their heads, when this rule is changed.
#[derive(Debug)]
pub struct TooLarge(pub RuleId);

/// The right side of a production.
pub type Body = Vec<Symbol>;

#[derive(Clone)]
pub struct Change {
    pub reason: String,
    pub removed: Vec<(RuleId, Body)>,
    pub added: Vec<(RuleId, Body)>,
}

#[derive(Clone)]
pub struct Rewriting {
    /// It has the tokens, and the name and place of each rule, but no productions.
    pub symbols: Grammar,
    /// No rule has the same body twice. One that has been removed has none.
    pub(super) bodies: IndexVec<RuleId, Vec<Body>>,
    /// The rules as they are printed, the start rule first.
    pub(super) order: Vec<RuleId>,
    pub(super) changes: Vec<Change>,
    size: usize,
    names: FxHashSet<String>,
    /// For each name without its primes, how many have been tried, and the last rule that has got one.
    primes: FxHashMap<String, (usize, RuleId)>,
}

/// The symbols of some productions, with their heads.
pub(super) fn size(bodies: &[Body]) -> usize {
    bodies.iter().map(|body| body.len() + 1).sum()
}

/// Fails if a rule could not have bodies of this size. It stops a long list before all of it is made.
pub(super) fn check_size(rule: RuleId, size: usize) -> Result<(), TooLarge> {
    if size > MAX_SYMBOLS { Err(TooLarge(rule)) } else { Ok(()) }
}

/// Keeps the first of equal bodies.
pub(super) fn distinct(mut bodies: Vec<Body>) -> Vec<Body> {
    let mut seen: FxHashSet<Body> = FxHashSet::default();
    bodies.retain(|body| seen.insert(body.clone()));
    bodies
}

impl Rewriting {
    /// `rules` has the alternatives of each rule of `grammar` that counts, the start rule first.
    pub fn new(grammar: &Grammar, rules: Vec<(RuleId, Vec<Body>)>) -> Rewriting {
        let mut symbols = Grammar::new(TEXTBOOK);
        (symbols.tokens, symbols.error_token) = (grammar.tokens.clone(), grammar.error_token);
        for Rule { name, span, .. } in grammar.rules.iter().skip(1) {
            symbols.rules.push(Rule { name: name.clone(), span: *span, ..Rule::default() });
        }
        let order: Vec<RuleId> = rules.iter().map(|&(rule, _)| rule).collect();
        let mut bodies: IndexVec<RuleId, Vec<Body>> = index_vec![Vec::new(); grammar.rules.len()];
        for (rule, alternatives) in rules {
            bodies[rule] = distinct(alternatives);
        }
        let names =
            grammar.rules.iter().map(|rule| &rule.name).chain(grammar.tokens.iter().map(|token| &token.name));
        Rewriting {
            size: bodies.iter().map(|bodies| size(bodies)).sum(),
            names: names.cloned().collect(),
            primes: FxHashMap::default(),
            changes: Vec::new(),
            symbols,
            bodies,
            order,
        }
    }

    /// The rules in order, each with its bodies.
    pub fn rules(&self) -> impl Iterator<Item = (RuleId, &[Body])> {
        self.order.iter().map(|&rule| (rule, &self.bodies[rule][..]))
    }

    /// The grammar as it is now, for the generator's analyses. Its rules have the same ids.
    pub fn grammar(&self) -> Grammar {
        let mut grammar: Grammar = self.symbols.clone();
        for (rule, bodies) in self.rules() {
            for body in bodies {
                grammar.add_production(rule, body.clone(), self.symbols.rules[rule].span);
            }
        }
        grammar.finish(self.order[0]);
        grammar
    }

    pub(super) fn name(&self, rule: RuleId) -> &str {
        &self.symbols.rules[rule].name
    }

    /// A rule with no bodies yet. It is named after `parent`, and stands behind that and the others so named.
    pub(super) fn new_rule(&mut self, parent: RuleId) -> RuleId {
        let stem: String = self.name(parent).trim_end_matches('\'').to_owned();
        let (tried, sibling) = self.primes.entry(stem.clone()).or_insert((0, ACCEPT_RULE));
        let name: String = loop {
            *tried += 1;
            let name: String = primed_name(&stem, *tried);
            if self.names.insert(name.clone()) {
                break name;
            }
        };
        let rule =
            self.symbols.rules.push(Rule { name, span: self.symbols.rules[parent].span, ..Rule::default() });
        let before: Option<usize> = self.order.iter().rposition(|other| [parent, *sibling].contains(other));
        self.order.insert(before.map_or(self.order.len(), |before| before + 1), rule);
        self.bodies.push(Vec::new());
        *sibling = rule;
        rule
    }

    /// Gives some rules new bodies, and records what differs as one change.
    pub(super) fn replace(
        &mut self,
        reason: String,
        rules: Vec<(RuleId, Vec<Body>)>,
    ) -> Result<(), TooLarge> {
        let mut change = Change { reason, removed: Vec::new(), added: Vec::new() };
        for (rule, bodies) in rules {
            let (old, new): (&[Body], Vec<Body>) = (&self.bodies[rule], distinct(bodies));
            let missing = |these: &[Body], from: &[Body]| -> Vec<(RuleId, Body)> {
                let from: FxHashSet<&Body> = from.iter().collect();
                these.iter().filter(|body| !from.contains(body)).map(|body| (rule, body.clone())).collect()
            };
            change.removed.extend(missing(old, &new));
            change.added.extend(missing(&new, old));
            self.size = self.size + size(&new) - size(old);
            check_size(rule, self.size)?;
            self.bodies[rule] = new;
        }
        if !change.removed.is_empty() || !change.added.is_empty() {
            self.changes.push(change);
        }
        Ok(())
    }

    /// A rule that has lost its last body would be read back as a token. So it goes, and so does each production
    /// that uses it, which may leave another rule with none.
    pub(super) fn drop_undefined_rules(&mut self) -> Result<(), TooLarge> {
        let mut users: IndexVec<RuleId, Vec<RuleId>> = index_vec![Vec::new(); self.bodies.len()];
        for (rule, bodies) in self.rules() {
            for used in bodies.iter().flatten().filter_map(|symbol| symbol.rule()) {
                if users[used].last() != Some(&rule) {
                    users[used].push(rule);
                }
            }
        }
        let mut undefined: Vec<RuleId> = self.order.clone();
        undefined.retain(|&rule| self.bodies[rule].is_empty());
        while let Some(rule) = undefined.pop() {
            let mut remaining: Vec<(RuleId, Vec<Body>)> = Vec::new();
            for &user in users[rule].iter().filter(|&&user| !self.bodies[user].is_empty()) {
                let mut bodies: Vec<Body> = self.bodies[user].clone();
                bodies.retain(|body| !body.contains(&Symbol::Rule(rule)));
                undefined.extend(bodies.is_empty().then_some(user));
                remaining.push((user, bodies));
            }
            self.replace(format!("{} has no production left", self.name(rule)), remaining)?;
        }
        self.order.retain(|&rule| !self.bodies[rule].is_empty());
        Ok(())
    }
}
