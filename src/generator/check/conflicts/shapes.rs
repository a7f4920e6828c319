//! The conflicts that have a name: the dangling else, a list of lists, and a missing separator.
//!
//! Each is recognised by the structure of the rules, with markers left out. Names count only to tell an `else`
//! from an operator, which can have the same structure.

use rustc_hash::FxHashSet;

use super::Diagnosis;
use super::adviser::{Adviser, MAX_PRODUCTIONS, conflicts_of};
use super::operators::{is_called, written_names};
use crate::generator::lr::{Conflict, Item};
use crate::generator::model::grammar::{
    Form, Grammar, Production, ProductionId, RuleId, Symbol, Token, TokenId,
};
use crate::source::sorting::sorted_set;
use crate::source::{Fix, SourceEdit};

/// A separator is tried in at most this many lists.
const MAX_LISTS: usize = 3;

/// A production that makes a list one item longer: `list: list item`, `list: item ',' list` or the like.
struct ListStep {
    id: ProductionId,
    list: RuleId,
    separator: Option<Symbol>,
    item: Vec<Symbol>,
}

impl Adviser<'_> {
    fn tokens(&self) -> Vec<TokenId> {
        sorted_set(self.group.iter().map(|conflict| conflict.token))
    }

    /// Whether the text of some symbols can end with that of a rule.
    fn can_end_in(&self, symbols: &[Symbol], rule: RuleId) -> bool {
        let mut pending: Vec<&[Symbol]> = vec![symbols];
        let mut seen: FxHashSet<RuleId> = FxHashSet::default();
        while let Some(symbols) = pending.pop() {
            let solid: Option<usize> = symbols.iter().rposition(|&symbol| !self.grammar.is_nullable(symbol));
            for last in symbols[solid.unwrap_or(0)..].iter().filter_map(|symbol| symbol.rule()) {
                if seen.insert(last) {
                    pending.extend(self.alternatives(last).map(|(_, body)| body));
                }
            }
        }
        seen.contains(&rule)
    }

    /// A construct can end here, or go on with a keyword and more; and what has been read of it can end in
    /// another like it, so that the keyword may belong to either:
    ///
    /// ```text
    /// stmt → IF e stmt •
    /// stmt → IF e stmt • ELSE stmt
    /// ```
    fn is_dangling(&self, &Conflict { state, token, .. }: &Conflict) -> bool {
        let grammar = self.grammar;
        let kernel: &[Item] = &self.facts.lr.automaton.states[state].kernel;
        let read = |item: &Item| {
            self.without_markers(&grammar.productions[item.production].symbols[..item.dot as usize])
        };
        let goes_on = |long: &Item| {
            let rest: Vec<Symbol> = self.without_markers(long.rest(grammar));
            self.can_begin(&rest, token) && !matches!(rest[..], [Symbol::Token(_)])
        };
        let mut complete =
            kernel.iter().filter(|item| item.rest(grammar).iter().all(|&rest| grammar.is_nullable(rest)));
        complete.any(|short| {
            let (rule, head) = (grammar.productions[short.production].rule, read(short));
            // A token that can begin another construct shows that a list lacks its end.
            let begins_another = |conflict: &&Conflict| self.can_begin(&[Symbol::Rule(rule)], conflict.token);
            if !self.can_end_in(&head, rule) || self.group.iter().any(begins_another) {
                return false;
            } else if is_called(&grammar.tokens[token], "ELSE") && self.diagnosis == Diagnosis::Ambiguous {
                return true;
            }
            // One symbol is the head of a construct only if it is never anything simpler.
            let is_construct = match head[..] {
                [Symbol::Rule(only)] => self.alternatives(only).all(|(_, body)| self.can_end_in(body, rule)),
                _ => true,
            };
            is_construct && kernel.iter().any(|long| read(long) == head && goes_on(long))
        })
    }

    fn is_dangling_else(&self) -> bool {
        let are_keywords = self.group.iter().all(|conflict| self.facts.operators.is_keyword(conflict.token));
        are_keywords && self.group.iter().any(|conflict| self.is_dangling(conflict))
    }

    pub fn dangling_else(&self) -> Option<String> {
        if !self.is_dangling_else() {
            return None;
        }
        let (grammar, conflict) = (self.grammar, self.group[0]);
        let token: String = grammar.as_written(conflict.token);
        let name = "this is the shape of the dangling else";
        if conflict.reductions.len() > 1 {
            return Some(format!(
                "{name}, behind a marker, where no precedence applies. {}",
                self.for_marker()
            ));
        }
        let how: String = if grammar.conventions.is_bare {
            format!("add a rule for constructs that all have their {token}, and allow only it before {token}")
        } else if self.reduced().any(|rule| grammar.rules[rule].form != Form::Plain) {
            // The empty case of `X?` has no place for a `%prec`.
            format!("declare `%expect {}`", self.facts.lr.table.conflict_counts().0)
        } else {
            self.for_shifting(conflict.reductions[0]) + "; or accept the conflict with `%expect`"
        };
        Some(format!(
            "{name}. Shifting gives {token} to the nearest construct, which is usually right. To say so, {how}"
        ))
    }

    /// The declarations that make the group's tokens bind tighter than a production.
    fn for_shifting(&self, short: ProductionId) -> String {
        let grammar = self.grammar;
        let production: &Production = &grammar.productions[short];
        let (declared, lacking): (Vec<TokenId>, Vec<TokenId>) =
            self.tokens().into_iter().partition(|&token| grammar.tokens[token].precedence.is_some());
        let (all, lacking) = (written_names(grammar, &self.tokens()), written_names(grammar, &lacking));
        if let Some(own) = production.precedence_token.filter(|_| grammar.precedence(short).is_some()) {
            return format!("declare `%nonassoc {all}` below the line with {}", grammar.as_written(own));
        }
        let declarations: String = match declared[..] {
            [] => format!("`%nonassoc SHORT` and then `%nonassoc {all}`"),
            [known, ..] if lacking.is_empty() => {
                format!("`%nonassoc SHORT` above the line with {}", grammar.as_written(known))
            }
            [known, ..] => format!(
                "`%nonassoc SHORT` above the line with {}, add {lacking} to that line",
                grammar.as_written(known)
            ),
        };
        let shorter: String = self.written(production.rule, &production.symbols);
        format!("declare {declarations}, and end {shorter} with `%prec SHORT`")
    }

    /// The advice to move the markers that stand before the `else` behind it, which leaves the plain conflict.
    fn for_marker(&self) -> String {
        let token: TokenId = self.group[0].token;
        let name: String = self.grammar.as_written(token);
        let is_else = |symbol: Symbol| {
            self.grammar.shortest_length(&[symbol]) == Some(1) && self.can_begin(&[symbol], token)
        };
        let moved: Grammar = self.edited(|_, old| {
            let mut symbols: Vec<Symbol> = old.symbols.clone();
            for at in (1..symbols.len()).rev() {
                if self.is_marker(symbols[at - 1]) && is_else(symbols[at]) {
                    symbols.swap(at - 1, at);
                }
            }
            vec![symbols]
        });
        let mut pairs = self.grammar.productions.iter().zip(&moved.productions);
        let left: Vec<Conflict> = conflicts_of(&moved).unwrap_or_default();
        let left: Option<&Conflict> = left.iter().find(|conflict| conflict.token == token);
        let Some((_, long)) = pairs.find(|(old, new)| old.symbols != new.symbols) else {
            return format!(
                "Let both productions have the same symbols up to {name}, and any marker after it"
            );
        };
        let advice = format!("Put the marker after {name}, as in {}", self.written(long.rule, &long.symbols));
        match left.map(|conflict| conflict.reductions.as_slice()) {
            None => advice,
            Some(&[short]) if !self.grammar.conventions.is_bare => {
                format!("{advice}; then {}", self.for_shifting(short))
            }
            Some(_) => format!("{advice}, so that shifting can give {name} to the nearest construct"),
        }
    }

    /// The advice for a plain dangling else as edits.
    pub fn nearest_else(&self) -> Option<Fix> {
        let grammar = self.grammar;
        let (&[token], &[id]) = (&self.tokens()[..], &self.group[0].reductions[..]) else { return None };
        let short: &Production = &grammar.productions[id];
        let is_name_taken = grammar.tokens.iter().any(|token| token.name == "SHORT")
            || grammar.rules.iter().any(|rule| rule.name == "SHORT");
        let has_precedence = grammar.precedence(id).or(grammar.tokens[token].precedence).is_some();
        if is_name_taken
            || has_precedence
            || short.symbols.is_empty()
            || !grammar.conventions.has_defines
            || !self.is_dangling_else()
        {
            return None;
        }
        let name: String = grammar.as_written(token);
        let declare = SourceEdit::Declare(format!("%nonassoc SHORT\n%nonassoc {name}"));
        let mark = SourceEdit::Replace(short.span.after(), " %prec SHORT".to_owned());
        Some(Fix { title: format!("Give {name} to the nearest construct"), edits: vec![declare, mark] })
    }

    /// The steps of all the lists.
    fn list_steps(&self) -> Vec<ListStep> {
        if self.grammar.productions.len() > MAX_PRODUCTIONS {
            return Vec::new();
        }
        let mut steps: Vec<ListStep> = Vec::new();
        for (id, production) in
            self.grammar.written_productions().filter(|(_, production)| production.is_useful)
        {
            let (list, own) = (production.rule, Symbol::Rule(production.rule));
            let (separator, item): (Option<Symbol>, Vec<Symbol>) =
                match self.without_markers(&production.symbols)[..] {
                    [first, sign @ Symbol::Token(_), item] if first == own => (Some(sign), vec![item]),
                    [item, sign @ Symbol::Token(_), last] if last == own => (Some(sign), vec![item]),
                    [first, ref item @ ..] if first == own => (None, item.to_vec()),
                    [ref item @ .., last] if last == own => (None, item.to_vec()),
                    _ => continue,
                };
            if !item.contains(&own) {
                steps.push(ListStep { id, list, separator, item });
            }
        }
        steps
    }

    /// Whether each of the group's tokens can go on with a list.
    fn continues(&self, steps: &[ListStep], list: RuleId) -> bool {
        self.group.iter().all(|conflict| {
            steps.iter().filter(|step| step.list == list).any(|step| match step.separator {
                Some(separator) => separator == Symbol::Token(conflict.token),
                None => self.can_begin(&step.item, conflict.token),
            })
        })
    }

    /// The names of a list with no separator, and of its item, if that can be empty at the conflict.
    pub fn list_of_empty_items(&self) -> Option<(&str, &str)> {
        self.list_steps().into_iter().find_map(|step| {
            let [item] = step.item[..] else { return None };
            let is_involved = self.reduced().any(|rule| rule == step.list || self.can_end_in(&[item], rule));
            if step.separator.is_some() || !self.grammar.is_nullable(item) || !is_involved {
                return None;
            }
            Some((self.name(step.list), self.grammar.name(item)))
        })
    }

    /// A list whose item can be a list with the same separator, or like it with none.
    pub fn list_of_lists(&self) -> Option<String> {
        if self.diagnosis != Diagnosis::Ambiguous {
            return None;
        }
        let steps: Vec<ListStep> = self.list_steps();
        for outer in &steps {
            let [item] = outer.item[..] else { continue };
            let items: Vec<Symbol> = self.stand_ins(item);
            let is_inner = |inner: &&ListStep| {
                let is_base = |(_, body): (ProductionId, &[Symbol])| {
                    body.is_empty() || self.without_markers(body) == inner.item
                };
                inner.list != outer.list
                    && inner.separator == outer.separator
                    && items.contains(&Symbol::Rule(inner.list))
                    && self.alternatives(inner.list).any(is_base)
                    && (self.continues(&steps, inner.list)
                        || self
                            .reduced()
                            .any(|rule| rule == inner.list && self.grammar.is_nullable(Symbol::Rule(rule))))
            };
            let is_involved = |rule: RuleId| rule == outer.list || items.contains(&Symbol::Rule(rule));
            let Some(inner) = steps.iter().find(is_inner).filter(|_| self.reduced().any(is_involved)) else {
                continue;
            };
            let (outer_name, inner_name) = (self.name(outer.list), self.name(inner.list));
            let how: String = self.flattened(outer, inner).unwrap_or_else(|| {
                format!("let `{outer_name}` take single items, or put a token of its own after each `{inner_name}`")
            });
            return Some(format!(
                "`{outer_name}` is a list of lists, and nothing shows where one `{inner_name}` ends and the next begins: {how}"
            ));
        }
        None
    }

    /// The advice to put the item of the inner list in place of that list, if it works and loses no sentence.
    fn flattened(&self, outer: &ListStep, inner: &ListStep) -> Option<String> {
        let list = Symbol::Rule(inner.list);
        let holder: RuleId = if outer.item == [list] { outer.list } else { outer.item[0].rule()? };
        let is_plain = self
            .alternatives(inner.list)
            .all(|(id, body)| id == inner.id || body.is_empty() || body == inner.item);
        let is_only_here = holder == outer.list || self.users(holder).all(|user| user.rule == outer.list);
        let is_whole_item =
            |(id, body): (ProductionId, &[Symbol])| id == outer.id || body == [list] || !body.contains(&list);
        if !is_plain || !is_only_here || !self.alternatives(holder).all(is_whole_item) {
            return None;
        }
        let changed: Grammar = self.edited(|_, old| {
            let replaced = |&symbol: &Symbol| {
                if symbol == list && old.rule == holder { inner.item.clone() } else { vec![symbol] }
            };
            vec![old.symbols.iter().flat_map(replaced).collect()]
        });
        if !self.is_settled_in(&changed) {
            return None;
        }
        let item: String = self.grammar.show_symbols(&inner.item);
        Some(format!("in `{}`, write `{item}` in place of `{}`", self.name(holder), self.name(inner.list)))
    }

    /// A list with no separator, where the token can go on with one item or begin the next.
    pub fn missing_separator(&self) -> Option<String> {
        let grammar = self.grammar;
        let steps: Vec<ListStep> = self.list_steps();
        let can_end_here = |step: &&ListStep| {
            let is_last = |rule: RuleId| rule == step.list || self.can_end_in(&step.item, rule);
            step.separator.is_none()
                && matches!(step.item[..], [Symbol::Rule(_)])
                && self.continues(&steps, step.list)
                && self.reduced().any(is_last)
        };
        let is_used = grammar.tokens.iter().any(|token| is_called(token, "; SEMI SEMICOLON"));
        let name: &str = if is_used { "SEPARATOR" } else { "';'" };
        let separator = Symbol::Token(grammar.tokens.next_idx());
        for step in steps.iter().filter(can_end_here).take(MAX_LISTS) {
            // In a list that can be empty, it must end each item.
            let mut symbols: Vec<Symbol> = grammar.productions[step.id].symbols.clone();
            let item: usize = symbols.iter().position(|symbol| step.item.contains(symbol))?;
            let is_before = symbols[0] == Symbol::Rule(step.list) && !grammar.is_nullable(symbols[0]);
            symbols.insert(if is_before { item } else { item + 1 }, separator);
            let mut with_token: Grammar = grammar.clone();
            with_token.tokens.push(Token { name: name.to_owned(), ..Token::default() });
            let with_token = Adviser { grammar: &with_token, ..*self };
            if !self.is_settled_in(&with_token.replaced(step.id, &[symbols.clone()])) {
                continue;
            }
            let (item, token) = (grammar.name(step.item[0]), grammar.as_written(self.group[0].token));
            // The rule for `item*` is not written out.
            let is_written = grammar.rules[step.list].form == Form::Plain;
            let example: String =
                if is_written { with_token.written(step.list, &symbols) } else { name.to_owned() };
            return Some(format!(
                "nothing separates one `{item}` from the next, so {token} can go on with this one or begin another: \
                 put a token between them, such as {}{example}",
                if is_written { "in " } else { "" }
            ));
        }
        None
    }
}
