//! What to do about a conflict: a rewrite of the grammar, or else the usual advice for a conflict of its
//! shape. Each rewrite is tried on a copy of the grammar, and suggested only if it works.

use super::Diagnosis;
use super::operators::{self, Operators};
use crate::generator::lr::{self, Conflict, Item, Numbering, Table};
use crate::generator::model::grammar::{
    Associativity, END, Grammar, Precedence, Production, ProductionId, RuleId, Symbol, TokenId,
};
use crate::source::sorting::sorted_set;
use crate::source::{Fix, SourceEdit, list};

/// Each rewrite builds new tables, which takes too long for a larger grammar.
const MAX_PRODUCTIONS: usize = 600;
/// A rule is inlined only if that adds no more productions than this.
const MAX_ADDED: usize = 40;

/// A changed grammar, and the advice that describes the change.
struct Rewrite {
    grammar: Grammar,
    advice: String,
}

pub(super) struct Adviser<'a> {
    pub grammar: &'a Grammar,
    pub operators: &'a Operators<'a>,
    /// Conflicts with one cause.
    pub group: &'a [&'a Conflict],
    /// The items that could shift in the first conflict.
    pub shifts: &'a [Item],
    pub diagnosis: Diagnosis,
}

impl Adviser<'_> {
    pub fn advice(&self) -> String {
        let Adviser { grammar, group, .. } = *self;
        if group[0].reductions.iter().any(|&id| grammar.rules[grammar.productions[id].rule].is_midrule) {
            return "an action in the middle of a production is an empty rule, \
                    which must be reduced before the\n\
                    parser knows which production it is in: move the action later, or to the end"
                .to_owned();
        }
        if self.operators.rule_of(group[0]).is_some() {
            if grammar.conventions.is_bare {
                return "give each level of precedence a rule of its own, \
                        which recurses on the side to which its\n\
                        operators group: `E -> E + T | T` and `T -> T * F | F`"
                    .to_owned();
            }
            return self.operators.declare(group);
        }
        match self.diagnosis {
            Diagnosis::Ambiguous => self.working_rewrite().unwrap_or_else(|| self.for_ambiguity()),
            Diagnosis::NeedsLookahead => self.working_rewrite().unwrap_or_else(|| {
                let rule: &str = self.reduced_name(0);
                format!(
                    "the parser must finish `{rule}` before the token that tells the cases apart: \
                     give both cases one\n\
                     rule for their common start, and tell them apart later; or mark this place with a token"
                )
            }),
            Diagnosis::Merged => {
                let (one, other) = (self.reduced_name(0), self.reduced_name(1));
                let mut advice = format!(
                    "use one rule for both `{one}` and `{other}`, \
                     or write out their bodies where they are used"
                );
                if grammar.conventions.has_defines {
                    advice += ",\nor ask bison for stronger tables with `%define lr.type ielr`";
                }
                advice
            }
        }
    }

    /// The name of the rule that the first conflict's reduction number `at` finishes.
    fn reduced_name(&self, at: usize) -> &str {
        &self.grammar.rules[self.grammar.productions[self.group[0].reductions[at]].rule].name
    }

    /// Whether a shift has read just the symbols of `short`, as `if e s • else s` has read `if e s`.
    fn extends(&self, short: &Production) -> bool {
        let read = |item: &Item| &self.grammar.productions[item.production].symbols[..item.dot as usize];
        self.shifts.iter().any(|item| read(item) == short.symbols)
    }

    fn for_ambiguity(&self) -> String {
        let (grammar, conflict) = (self.grammar, self.group[0]);
        let first: &Production = &grammar.productions[conflict.reductions[0]];
        let (rule, own) = (self.reduced_name(0), Symbol::Rule(first.rule));
        let token: &str = &grammar.tokens[conflict.token].name;
        let empty = conflict.reductions.iter().position(|&id| grammar.productions[id].symbols.is_empty());
        let is_dangling_else = !first.symbols.is_empty() && self.extends(first);
        if matches!(first.symbols[..], [left, .., right] if left == own && right == own) {
            format!(
                "`{rule}` is recursive at both ends, and no single token gives it a precedence: \
                 recurse on one side\n\
                 only (`{rule}: {rule} … item | item`), \
                 or write the operators here and declare them with `%left`"
            )
        } else if is_dangling_else && grammar.conventions.is_bare {
            format!(
                "this is the shape of the dangling else. \
                 Shifting gives {token} to the nearest construct, which is\n\
                 usually right. To say so, add a rule for constructs that all have their {token},\n\
                 and allow only it before {token}"
            )
        } else if is_dangling_else {
            format!(
                "this is the shape of the dangling else. \
                 Shifting gives {token} to the nearest construct, which is\n\
                 usually right. To say so, declare `%nonassoc SHORT` and then `%nonassoc {}`, and end the\n\
                 shorter production with `%prec SHORT`; or accept the conflict with `%expect`",
                grammar.as_written(conflict.token)
            )
        } else if let Some(empty) = empty.map(|at| self.reduced_name(at)) {
            format!("`{empty}` can be empty in more than one way or place: allow the empty case once only")
        } else if !conflict.can_shift {
            format!(
                "`{rule}` and `{}` both match this text: remove it from one of them, or use one rule\n\
                 and tell the cases apart after parsing",
                self.reduced_name(1)
            )
        } else {
            format!(
                "decide which reading is meant, and rewrite `{rule}` so that the other is impossible;\n\
                 a separator or a closing token often does it"
            )
        }
    }

    /// Edits that an editor can apply, where only one fix is sensible: for operators or a dangling else.
    pub fn exact_fix(&self) -> Option<Fix> {
        let Adviser { grammar, group, .. } = *self;
        if self.operators.rule_of(group[0]).is_some() {
            return self.operators.usual_precedence(group);
        }
        let (token, &[id]) = (group[0].token, group[0].reductions.as_slice()) else { return None };
        let short = &grammar.productions[id];
        let is_name_taken = grammar.tokens.iter().any(|token| token.name == "SHORT")
            || grammar.rules.iter().any(|rule| rule.name == "SHORT");
        let is_dangling_else = self.diagnosis == Diagnosis::Ambiguous
            && matches!(short.symbols[..], [_, .., Symbol::Rule(_)])
            && self.extends(short)
            && group.iter().all(|conflict| conflict.token == token)
            && grammar.precedence(id).or(grammar.tokens[token].precedence).is_none();
        if !is_dangling_else || is_name_taken || !grammar.conventions.has_defines {
            return None;
        }
        let name: String = grammar.as_written(token);
        let declare = SourceEdit::Declare(format!("%nonassoc SHORT\n%nonassoc {name}"));
        let mark = SourceEdit::Replace(short.span.after(), " %prec SHORT".to_owned());
        Some(Fix { title: format!("Give {name} to the nearest construct"), edits: vec![declare, mark] })
    }

    /// The advice of the first rewrite that removes the group's conflicts, and adds none.
    fn working_rewrite(&self) -> Option<String> {
        if self.grammar.productions.len() > MAX_PRODUCTIONS {
            return None;
        }
        let before: usize = count_conflicts(self.grammar)?;
        let if_it_works = |rewrite: Option<Rewrite>| {
            let Rewrite { grammar, advice } = rewrite?;
            if count_conflicts(&grammar)? + self.group.len() <= before { Some(advice) } else { None }
        };

        // The suspects are the rules in the conflict, and a few that use them.
        let rule_of = |&id: &ProductionId| self.grammar.productions[id].rule;
        let reduced: Vec<RuleId> = self.group[0].reductions.iter().map(rule_of).collect();
        let mut suspects: Vec<RuleId> = reduced.clone();
        suspects.extend(self.shifts.iter().take(3).map(|item| rule_of(&item.production)));
        for rule in suspects.clone() {
            suspects.extend(self.users(rule).take(2).map(|user| user.rule));
        }
        for rewrite in [Self::without_redundant, Self::without_empty_item, Self::with_recursion_reversed] {
            for (at, &rule) in suspects.iter().enumerate() {
                if !suspects[..at].contains(&rule)
                    && let Some(advice) = if_it_works(rewrite(self, rule))
                {
                    return Some(advice);
                }
            }
        }
        if_it_works(self.with_precedence())
            .or_else(|| reduced.iter().find_map(|&rule| if_it_works(self.inlined(rule))))
    }

    /// The grammar with each production replaced by those that `edit` gives for it.
    fn edited(&self, edit: impl Fn(ProductionId, &Production) -> Vec<Vec<Symbol>>) -> Grammar {
        let mut grammar = self.grammar.clone();
        grammar.productions.truncate(1);
        for rule in &mut grammar.rules {
            rule.productions.retain(|id| id.index() == 0);
            rule.shortest = None;
        }
        for (id, old) in self.grammar.written_productions() {
            for symbols in edit(id, old) {
                let new: &mut Production = grammar.add_production(old.rule, symbols, old.span);
                if old.precedence_token != old.tokens().last() {
                    new.precedence_token = old.precedence_token;
                }
            }
        }
        grammar.finish(self.grammar.start());
        grammar
    }

    /// The grammar with these alternatives, which may be none, in place of one production.
    fn replaced(&self, old: ProductionId, new: &[Vec<Symbol>]) -> Grammar {
        self.edited(|id, production| if id == old { new.to_vec() } else { vec![production.symbols.clone()] })
    }

    fn alternatives(&self, rule: RuleId) -> impl Iterator<Item = (ProductionId, &[Symbol])> {
        let Grammar { rules, productions, .. } = self.grammar;
        rules[rule].productions.iter().map(|&id| (id, productions[id].symbols.as_slice()))
    }

    fn users(&self, rule: RuleId) -> impl Iterator<Item = &Production> {
        self.grammar.productions.iter().filter(move |user| user.symbols.contains(&Symbol::Rule(rule)))
    }

    /// A production as a grammar file writes it, in backticks.
    fn written(&self, rule: RuleId, symbols: &[Symbol]) -> String {
        let name = |&symbol: &Symbol| match symbol {
            Symbol::Token(token) => self.grammar.as_written(token),
            Symbol::Rule(rule) => self.grammar.rules[rule].name.clone(),
        };
        let names: Vec<String> = symbols.iter().map(name).collect();
        let body = if names.is_empty() { "%empty".to_owned() } else { names.join(" ") };
        format!("`{}: {body}`", self.grammar.rules[rule].name)
    }

    /// Deletes an alternative that is another one with some nullable rules left out, as `item` is
    /// beside `list item`.
    fn without_redundant(&self, rule: RuleId) -> Option<Rewrite> {
        let covers = |long: &[Symbol], mut short: &[Symbol]| {
            for symbol in long {
                if short.first() == Some(symbol) {
                    short = &short[1..];
                } else if !self.grammar.is_nullable(*symbol) {
                    return false;
                }
            }
            short.is_empty()
        };
        for (id, short) in self.alternatives(rule) {
            for (other, long) in self.alternatives(rule) {
                if other != id && !short.is_empty() && covers(long, short) {
                    let (short, long) = (self.written(rule, short), self.written(rule, long));
                    let advice = format!("delete {short}: {long} already matches all that it does");
                    return Some(Rewrite { grammar: self.replaced(id, &[]), advice });
                }
            }
        }
        None
    }

    /// Deletes the empty alternative of an item in a list that can be empty itself.
    fn without_empty_item(&self, item: RuleId) -> Option<Rewrite> {
        let empty_of = |rule: RuleId| self.alternatives(rule).find(|(_, symbols)| symbols.is_empty());
        let (empty, _) = empty_of(item)?;
        let [user] = self.users(item).collect::<Vec<&Production>>()[..] else { return None };
        let is_list = user.symbols.len() == 2 && user.symbols.contains(&Symbol::Rule(user.rule));
        if !is_list || user.rule == item || empty_of(user.rule).is_none() {
            return None;
        }
        let list = &self.grammar.rules[user.rule].name;
        let advice = format!("delete {}: the list `{list}` can already be empty", self.written(item, &[]));
        Some(Rewrite { grammar: self.replaced(empty, &[]), advice })
    }

    /// Makes a right-recursive list left-recursive, or the other way round.
    fn with_recursion_reversed(&self, rule: RuleId) -> Option<Rewrite> {
        let own = Symbol::Rule(rule);
        let (recursive, bases): (Vec<_>, Vec<_>) =
            self.alternatives(rule).partition(|(_, symbols)| symbols.contains(&own));
        let (&[(id, step)], &[(_, base)]) = (recursive.as_slice(), bases.as_slice()) else { return None };
        if step.iter().filter(|&&symbol| symbol == own).count() > 1 {
            return None;
        }
        let (side, reversed): (&str, Vec<Symbol>) = match step.strip_suffix(&[own]) {
            Some(rest) => ("left", [&[own], rest.strip_prefix(base)?, base].concat()),
            None => ("right", [base, step.strip_prefix(&[own])?.strip_suffix(base)?, &[own]].concat()),
        };
        let (old, new) = (self.written(rule, step), self.written(rule, &reversed));
        let advice = format!(
            "recurse on the {side}, so that the parser need not know where the list ends:\n\
             replace {old} with {new}"
        );
        Some(Rewrite { grammar: self.replaced(id, &[reversed]), advice })
    }

    /// Gives the next tokens the production's precedence, as precedence settles a conflict only if both
    /// have one. That suits only an ambiguity.
    fn with_precedence(&self) -> Option<Rewrite> {
        let [id] = self.group[0].reductions[..] else { return None };
        let (production, given) = (&self.grammar.productions[id], self.grammar.precedence(id)?);
        let mut lacking: Vec<TokenId> = sorted_set(self.group.iter().map(|conflict| conflict.token));
        lacking.retain(|&token| self.grammar.tokens[token].precedence.is_none());
        if self.diagnosis != Diagnosis::Ambiguous
            || given.associativity == Associativity::NonAssociative
            || lacking.is_empty()
            || lacking.contains(&END)
            || production.symbols.first() != Some(&Symbol::Rule(production.rule))
        {
            return None;
        }
        let (associativity, directive) = match given.associativity {
            Associativity::Right => (Associativity::Right, "%right"),
            _ => (Associativity::Left, "%left"),
        };
        let mut grammar = self.grammar.clone();
        for &token in lacking.iter().chain(&production.precedence_token) {
            grammar.tokens[token].precedence = Some(Precedence { associativity, ..given });
        }
        let level_of = |token: TokenId| self.grammar.tokens[token].precedence.map(|known| known.level);
        let equals = grammar.tokens.indices().filter(|&token| level_of(token) == Some(given.level));
        let line: Vec<TokenId> = equals.chain(lacking.iter().copied()).collect();
        let names: Vec<String> = lacking.iter().map(|&token| grammar.as_written(token)).collect();
        let advice = format!(
            "a precedence is compared with that of the next token, and {} none: \
             make its line\n  {directive} {}",
            list(&names, "and") + if names.len() == 1 { " has" } else { " have" },
            operators::written_names(&grammar, &line)
        );
        Some(Rewrite { grammar, advice })
    }

    /// Puts a rule's alternatives in each place that uses it, so that the parser can choose among them later.
    fn inlined(&self, rule: RuleId) -> Option<Rewrite> {
        let (own, name) = (Symbol::Rule(rule), &self.grammar.rules[rule].name);
        let bodies: Vec<&[Symbol]> = self.alternatives(rule).map(|(_, symbols)| symbols).collect();
        let mut added: usize = 0;
        for user in self.users(rule) {
            let uses = user.rules().filter(|&used| used == rule).count();
            added = added.saturating_add(bodies.len().saturating_pow(uses as u32) - 1);
        }
        let is_recursive = bodies.iter().any(|body| body.contains(&own));
        if added > MAX_ADDED || rule == self.grammar.start() || is_recursive {
            return None;
        }
        let expand = |starts: Vec<Vec<Symbol>>, symbol: &Symbol| -> Vec<Vec<Symbol>> {
            let ends: Vec<&[Symbol]> =
                if *symbol == own { bodies.clone() } else { vec![std::slice::from_ref(symbol)] };
            starts.iter().flat_map(|start| ends.iter().map(move |end| [start, *end].concat())).collect()
        };
        let grammar: Grammar = self.edited(|_, old| old.symbols.iter().fold(vec![Vec::new()], expand));
        let advice = if bodies.iter().any(|body| body.is_empty()) {
            format!(
                "the parser must decide too early whether `{name}` is empty here: write the productions\n\
                 that use `{name}` twice, with it and without it, so that the decision can wait"
            )
        } else {
            format!("let the decision wait: write out the body of `{name}` where it is used")
        };
        Some(Rewrite { grammar, advice })
    }
}

fn count_conflicts(grammar: &Grammar) -> Option<usize> {
    Some(Table::new(grammar, &lr::lalr(grammar, Numbering::Bison).ok()?, true).conflicts.len())
}
