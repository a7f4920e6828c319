//! The cases of the `switch` in `yylex`: each rule, with its action.

use regex_syntax::hir::{Hir, HirKind};

use super::Features;
use super::states::Exits;
use super::tables::{head_starts, rule_number};
use crate::generator::emit::c::text::{Copier, Lines, comment};
use crate::generator::load::Scanner;
use crate::generator::model::scanner::{EndRule, Pattern, PatternId, ScannerSpec, Split};
use crate::source::Span;

const INDENT: &str = "            ";

/// A rule of either kind, or code between two.
enum Entry<'a> {
    Pattern(PatternId),
    End(&'a EndRule),
    Code,
}

struct Writer<'a> {
    scanner: &'a Scanner,
    features: Features,
    exits: &'a Exits,
    out: Lines,
}

pub(super) fn write(scanner: &Scanner, features: Features, exits: &Exits, copier: Copier<'_>) -> Lines {
    let Scanner { spec, flex, .. } = scanner;
    let patterns =
        spec.patterns.iter_enumerated().map(|(id, it)| (it.span, Entry::Pattern(id), it.effect.code));
    let ends = spec.at_end.iter().map(|rule| (rule.span, Entry::End(rule), rule.effect.code));
    let between = flex.between.iter().map(|&span| (span, Entry::Code, None));
    let mut entries: Vec<(Span, Entry<'_>, Option<Span>)> = patterns.chain(ends).chain(between).collect();
    entries.sort_by_key(|(span, ..)| *span);
    let mut writer = Writer { scanner, features, exits, out: Lines::default() };
    // The rules that are joined by `|` to a later one.
    let mut waiting: Option<usize> = None;
    for (at, (span, entry, action)) in entries.iter().enumerate() {
        match entry {
            Entry::Pattern(id) => writer.pattern(*id),
            Entry::End(rule) => writer.end_rule(rule),
            Entry::Code => {
                copier.copy(&mut writer.out, *span);
                continue;
            }
        }
        let next: Option<Span> =
            entries[at + 1..].iter().find(|it| !matches!(it.1, Entry::Code)).map(|it| it.0);
        match action.filter(|action| next.is_none_or(|next| action.start < next.start)) {
            Some(code) => {
                writer.join(waiting.take());
                copier.copy(&mut writer.out, code);
                writer.statement("YY_BREAK");
            }
            None => writer.statement(&format!("goto yy_action_{};", waiting.get_or_insert(at))),
        }
    }
    writer.default_rule(waiting);
    writer.default_end();
    writer.out
}

fn has_newline(regex: &Hir) -> bool {
    match regex.kind() {
        HirKind::Literal(literal) => literal.0.contains(&b'\n'),
        HirKind::Class(regex_syntax::hir::Class::Bytes(set)) => {
            set.iter().any(|it| (it.start()..=it.end()).contains(&b'\n'))
        }
        HirKind::Class(regex_syntax::hir::Class::Unicode(set)) => {
            set.iter().any(|it| (it.start()..=it.end()).contains(&'\n'))
        }
        kind => kind.subs().iter().any(has_newline),
    }
}

impl Writer<'_> {
    fn statement(&mut self, code: &str) {
        self.out.line(format!("{INDENT}{code}"));
    }

    fn join(&mut self, waiting: Option<usize>) {
        if let Some(label) = waiting {
            self.out.line(format!("        yy_action_{label}:"));
        }
    }

    /// The case of a rule, and the labels by which the states reach it.
    fn begin(&mut self, number: usize, description: &str) {
        self.out.line(format!("\n        case {number}: {}", comment(description)));
        if self.exits.contains(&number) {
            self.out.line(format!("        yy_rule_{number}:"));
            self.statement(&format!("yy_act = {number};"));
        }
    }

    fn pattern(&mut self, id: PatternId) {
        let pattern: &Pattern = &self.scanner.spec.patterns[id];
        self.begin(rule_number(id), self.scanner.pattern_text(id));
        match pattern.trailing.as_ref().map(|it| it.split) {
            Some(Split::FixedHead(length)) => self.statement(&format!("yy_cp = yy_bp + {length};")),
            Some(Split::FixedTail(length)) => self.statement(&format!("yy_cp -= {length};")),
            _ => {}
        }
        if let Some((_, start)) = head_starts(self.scanner).find(|&(pattern, _)| pattern == id) {
            self.statement(&format!("yy_cp = yy_bp + yy_head_length({start}, yy_bp, yy_cp);"));
        }
        if self.features.counts_lines && has_newline(&pattern.regex) {
            self.statement(if pattern.regex == Hir::literal(*b"\n") {
                "YY_COUNT_LINE;"
            } else {
                "YY_COUNT_LINES"
            });
        }
        if self.features.has_shortcuts && self.scanner.does_nothing(id) {
            self.out.line("#ifdef YY_SKIPS_UNSEEN");
            if self.features.has_anchors {
                self.statement("YY_AT_BOL() = yy_cp[-1] == '\\n';");
            }
            self.statement("goto yy_scan;\n#endif");
        }
        self.take_match();
    }

    fn take_match(&mut self) {
        self.statement("YY_TAKE_MATCH;");
        if self.features.records {
            self.statement("YY_RECORD_MATCH;");
        }
        self.statement("YY_USER_ACTION");
    }

    fn end_rule(&mut self, rule: &EndRule) {
        let spec: &ScannerSpec = &self.scanner.spec;
        self.out.line(format!("\n        {}", comment(rule.span.of(&self.scanner.file.source.text))));
        for condition in
            spec.conditions.indices().filter(|&it| spec.end_rule(it).is_some_and(|it| it.span == rule.span))
        {
            self.out.line(format!("        case YY_STATE_EOF({}):", condition.index()));
        }
    }

    /// Where it is not needed it may not compile, as `yylex` can return a class.
    fn default_end(&mut self) {
        let spec: &ScannerSpec = &self.scanner.spec;
        if spec.conditions.indices().any(|it| spec.end_rule(it).is_none()) {
            self.out.line("\n        default: /* The end of the input. */");
            self.statement("yyterminate();");
        }
    }

    fn default_rule(&mut self, waiting: Option<usize>) {
        self.begin(self.scanner.spec.patterns.len() + 1, "A byte that no rule matches.");
        // As in flex, a newline that only this rule matches is not counted.
        self.take_match();
        self.join(waiting);
        self.statement(if self.scanner.flex.options.is_off("default") {
            "YY_FATAL_ERROR(\"flex scanner jammed\");"
        } else {
            "ECHO;"
        });
        self.statement("YY_BREAK");
    }
}
