//! What to do about a conflict: the advice for its shape, a rewrite of the grammar, or else what usually helps.
//! Each rewrite is tried on a copy of the grammar, and suggested only if it works.

use super::Diagnosis;
use super::adviser::{Adviser, MAX_PRODUCTIONS};
use super::operators;
use crate::generator::model::grammar::{
    Associativity, END, Form, Grammar, Precedence, Production, ProductionId, RuleId, Symbol, TokenId,
};
use crate::source::sorting::sorted_set;
use crate::source::{Fix, list};

/// A rule is inlined only if that adds no more productions than this.
const MAX_ADDED: usize = 40;

/// A changed grammar, and the advice that describes the change.
struct Rewrite {
    grammar: Grammar,
    advice: String,
}

impl Adviser<'_> {
    pub fn advice(&self) -> String {
        if let Some(rule) = self.facts.operators.rule_of(self.group[0]) {
            if self.grammar.conventions.is_bare {
                return format!(
                    "give each level of precedence in `{}` a rule of its own, which recurses on the side \
                     to which its operators group: `E -> E + T | T` and `T -> T * F | F`",
                    self.name(rule)
                );
            }
            return self.facts.operators.declare(self.group);
        }
        self.dangling_else()
            .or_else(|| self.early_marker())
            .or_else(|| self.list_of_lists())
            .or_else(|| self.working_rewrite())
            .or_else(|| self.missing_separator())
            .unwrap_or_else(|| self.usual_advice())
    }

    /// Edits that an editor can apply, where only one fix is sensible: for operators or a dangling else.
    pub fn exact_fix(&self) -> Option<Fix> {
        if self.facts.operators.rule_of(self.group[0]).is_some() {
            return self.facts.operators.usual_precedence(self.group);
        }
        self.nearest_else()
    }

    fn usual_advice(&self) -> String {
        let (grammar, conflict) = (self.grammar, self.group[0]);
        let first: &Production = &grammar.productions[conflict.reductions[0]];
        let names: Vec<&str> = self.reduced().map(|rule| self.name(rule)).collect();
        let (rule, own) = (names[0], Symbol::Rule(first.rule));
        let empty = conflict.reductions.iter().position(|&id| grammar.productions[id].symbols.is_empty());
        if self.diagnosis == Diagnosis::Merged {
            let mut advice = format!(
                "use one rule for both `{rule}` and `{}`, or write out their bodies where they are used",
                names[1]
            );
            if grammar.conventions.has_defines {
                advice += ", or ask bison for stronger tables with `%define lr.type ielr`";
            }
            advice
        } else if self.diagnosis == Diagnosis::NeedsLookahead {
            format!(
                "the parser must finish `{rule}` before the token that tells the cases apart: give both cases \
                 one rule for their common start, and tell them apart later; or mark this place with a token"
            )
        } else if matches!(first.symbols[..], [left, .., right] if left == own && right == own) {
            format!(
                "`{rule}` is recursive at both ends, and no single token gives it a precedence: \
                 recurse on one side only (`{rule}: {rule} … item | item`), \
                 or write the operators here and declare them with `%left`"
            )
        } else if let ([inner], Some(item)) = (&first.symbols[..], self.shifts.first())
            && matches!(grammar.productions[item.production].symbols[..], [Symbol::Token(_), inside, Symbol::Token(_)] if inside == *inner)
        {
            format!(
                "these brackets can be those of `{}` or of `{rule}`: allow them in only one of the two, \
                 or use one rule for both kinds and check the types after parsing",
                grammar.name(*inner)
            )
        } else if let Some((list, item)) = self.list_of_empty_items() {
            format!(
                "`{list}` can hold any number of `{item}` that are empty: let each need at least one token"
            )
        } else if let Some(empty) = empty.map(|at| names[at]) {
            format!(
                "in one reading `{empty}` is empty here, and the other does without that: \
                 decide which is meant, and allow the empty case only there"
            )
        } else if !conflict.can_shift {
            format!(
                "`{rule}` and `{}` both match this text: remove it from one of them, or use one rule \
                 and tell the cases apart after parsing",
                names[1]
            )
        } else {
            format!(
                "decide which reading is meant, and rewrite `{rule}` so that the other is impossible; \
                 a separator or a closing token often does it"
            )
        }
    }

    /// An action or a marker that must be reduced before the parser knows which production it is in.
    fn early_marker(&self) -> Option<String> {
        let is_marker = |&rule: &RuleId| self.is_marker(Symbol::Rule(rule));
        let markers: Vec<RuleId> = self.reduced().filter(is_marker).collect();
        let first: RuleId = *markers.first()?;
        // An ambiguity may have nothing to do with one marker.
        if self.diagnosis == Diagnosis::Ambiguous && markers.len() == 1 {
            let is_kept = |symbol: &Symbol| symbol.rule().is_none_or(|rule| !markers.contains(&rule));
            let without = self.edited(|_, old| vec![old.symbols.iter().copied().filter(is_kept).collect()]);
            if !self.is_settled_in(&without) {
                return None;
            }
        }
        let user: &Production = self.users(first).next()?;
        let mut advice: String = if self.grammar.rules[first].is_midrule {
            format!(
                "move the action later in {}, or to its end. In the middle of a production it is an empty rule, \
                 which must be reduced before the parser knows which production it is in",
                self.written(user.rule, &user.symbols)
            )
        } else {
            format!(
                "move `{}` past the token that tells the cases apart. It is an empty rule, \
                 which must be reduced before the parser knows which production it is in",
                self.name(first)
            )
        };
        if markers.len() > 1 {
            advice += ". If both cases do the same here, let them use one empty rule";
        }
        Some(advice)
    }

    /// The advice of the first rewrite that removes the group's conflicts, and adds none.
    fn working_rewrite(&self) -> Option<String> {
        if self.grammar.productions.len() > MAX_PRODUCTIONS {
            return None;
        }
        let if_it_works = |rewrite: Option<Rewrite>| {
            let Rewrite { grammar, advice } = rewrite?;
            if self.is_settled_in(&grammar) { Some(advice) } else { None }
        };

        // The suspects are the rules in the conflict, and a few that use them.
        let mut suspects: Vec<RuleId> = self.reduced().collect();
        suspects
            .extend(self.shifts.iter().take(3).map(|item| self.grammar.productions[item.production].rule));
        for rule in suspects.clone() {
            suspects.extend(self.users(rule).take(2).map(|user| user.rule));
        }
        suspects.retain(|&rule| self.grammar.rules[rule].form == Form::Plain);
        let on_any_suspect = |rewrite: fn(&Self, RuleId) -> Option<Rewrite>| {
            let distinct = (0..suspects.len()).filter(|&at| !suspects[..at].contains(&suspects[at]));
            distinct.map(|at| suspects[at]).find_map(|rule| if_it_works(rewrite(self, rule)))
        };
        let deletion =
            on_any_suspect(Self::without_redundant).or_else(|| on_any_suspect(Self::without_empty_item));

        // The last two keep every tree, so they cannot end an ambiguity.
        match self.diagnosis {
            Diagnosis::Merged => deletion,
            Diagnosis::Ambiguous => deletion.or_else(|| if_it_works(self.with_precedence())),
            Diagnosis::NeedsLookahead => deletion
                .or_else(|| on_any_suspect(Self::with_recursion_reversed))
                .or_else(|| self.reduced().find_map(|rule| if_it_works(self.inlined(rule)))),
        }
    }

    /// Deletes an alternative that is another one with some nullable rules left out, as `item` is
    /// beside `list item`, or with a special case in place of a rule.
    fn without_redundant(&self, rule: RuleId) -> Option<Rewrite> {
        let stand_ins = |&symbol: &Symbol| {
            if symbol == Symbol::Rule(rule) { vec![symbol] } else { self.stand_ins(symbol) }
        };
        for (other, long) in self.alternatives(rule) {
            let choices: Vec<Vec<Symbol>> = long.iter().map(stand_ins).collect();
            let is_covered = |&(id, short): &(ProductionId, &[Symbol])| {
                // How many symbols of `short` those of `long` so far can stand for.
                let mut counts: Vec<usize> = vec![0];
                for (&symbol, choices) in long.iter().zip(&choices) {
                    let is_next =
                        |&count: &usize| short.get(count).is_some_and(|next| choices.contains(next));
                    let further: Vec<usize> =
                        counts.iter().copied().filter(is_next).map(|count| count + 1).collect();
                    counts = if self.grammar.is_nullable(symbol) {
                        sorted_set([counts, further].concat())
                    } else {
                        further
                    };
                }
                id != other && !short.is_empty() && counts.contains(&short.len())
            };
            if let Some((id, short)) = self.alternatives(rule).find(is_covered) {
                let (short, long) = (self.written(rule, short), self.written(rule, long));
                let advice = format!("delete {short}: {long} already matches all that it does");
                return Some(Rewrite { grammar: self.replaced(id, &[]), advice });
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
        if given.associativity == Associativity::NonAssociative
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
                "the parser must decide too early whether `{name}` is empty here:\n\
                 write the productions that use it twice, with it and without it"
            )
        } else {
            format!("let the decision wait: write out the body of `{name}` where it is used")
        };
        Some(Rewrite { grammar, advice })
    }
}
