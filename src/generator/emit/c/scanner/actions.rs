//! The cases of the `switch` in `yylex`: each rule, with its action.

use regex_syntax::hir::{Class, Hir, HirKind};

use super::states::Exits;
use super::tables::head_starts;
use super::{Features, default_rule_number, rule_number};
use crate::generator::emit::c::text::{CLines, Copier, comment};
use crate::generator::emit::conditions_of;
use crate::generator::load::Scanner;
use crate::generator::model::scanner::{EndRule, PatternId, Split};
use crate::source::Span;
use crate::source::sorting::sort_by_key;

const INDENT: &str = "            ";

/// One entry of the rules section: a rule of either kind, or code between two rules.
enum RulesEntry<'a> {
    Pattern(PatternId),
    End(&'a EndRule),
    Code,
}

struct CaseWriter<'a> {
    scanner: &'a Scanner,
    features: Features,
    exits: &'a Exits,
    out: CLines,
}

pub(super) fn write(scanner: &Scanner, features: Features, exits: &Exits, copier: Copier<'_>) -> CLines {
    let Scanner { spec, flex, .. } = scanner;
    // Each entry with its place and its action, in the order of the file.
    let mut entries: Vec<(Span, RulesEntry<'_>, Option<Span>)> = Vec::new();
    for (id, pattern) in spec.patterns.iter_enumerated() {
        entries.push((pattern.span, RulesEntry::Pattern(id), pattern.effect.code));
    }
    entries.extend(spec.at_end.iter().map(|rule| (rule.span, RulesEntry::End(rule), rule.effect.code)));
    entries.extend(flex.between.iter().map(|&span| (span, RulesEntry::Code, None)));
    sort_by_key(&mut entries, |(span, ..)| *span);
    let mut writer = CaseWriter { scanner, features, exits, out: CLines::default() };
    // The label that rules with the action `|` jump to. It is written before the next real action.
    let mut shared_label: Option<usize> = None;
    for (at, (span, entry, action)) in entries.iter().enumerate() {
        match entry {
            RulesEntry::Pattern(id) => writer.pattern(*id),
            RulesEntry::End(rule) => writer.end_rule(rule),
            RulesEntry::Code => {
                copier.copy(&mut writer.out, *span);
                continue;
            }
        }
        let next_rule = entries[at + 1..].iter().find(|(_, entry, _)| !matches!(entry, RulesEntry::Code));
        // The action of a rule with `|` lies beyond the start of the next rule.
        match action.filter(|action| next_rule.is_none_or(|(next, ..)| action.start < next.start)) {
            Some(code) => {
                writer.label_action(shared_label.take());
                copier.copy(&mut writer.out, code);
                writer.statement("YY_BREAK");
            }
            None => writer.statement(&format!("goto yy_action_{};", shared_label.get_or_insert(at))),
        }
    }

    writer.begin(default_rule_number(spec), "A byte that no rule matches.");
    // As in flex, a newline that only this rule matches is not counted.
    writer.take_match();
    writer.label_action(shared_label);
    let jams = flex.options.is_off("default");
    writer.statement(if jams { "YY_FATAL_ERROR(\"flex scanner jammed\");" } else { "ECHO;" });
    writer.statement("YY_BREAK");

    // The case for start conditions with no `<<EOF>>` rule. It is left out if there are none, as
    // `yyterminate()` may not compile when `yylex` returns a class.
    if spec.conditions.indices().any(|condition| spec.end_rule(condition).is_none()) {
        writer.out.line("\n        default: /* The end of the input. */");
        writer.statement("yyterminate();");
    }
    writer.out
}

/// Whether a match can contain a newline.
fn has_newline(regex: &Hir) -> bool {
    match regex.kind() {
        HirKind::Literal(literal) => literal.0.contains(&b'\n'),
        HirKind::Class(Class::Bytes(set)) => set.iter().any(|run| (run.start()..=run.end()).contains(&b'\n')),
        HirKind::Class(Class::Unicode(set)) => {
            set.iter().any(|run| (run.start()..=run.end()).contains(&'\n'))
        }
        kind => kind.subs().iter().any(has_newline),
    }
}

impl CaseWriter<'_> {
    fn statement(&mut self, code: &str) {
        self.out.line(format!("{INDENT}{code}"));
    }

    fn label_action(&mut self, shared_label: Option<usize>) {
        if let Some(label) = shared_label {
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
        let pattern = &self.scanner.spec.patterns[id];
        self.begin(rule_number(id), self.scanner.pattern_text(id));
        match pattern.trailing.as_ref().map(|trailing| trailing.split) {
            Some(Split::FixedHead(length)) => self.statement(&format!("yy_cp = yy_bp + {length};")),
            Some(Split::FixedTail(length)) => self.statement(&format!("yy_cp -= {length};")),
            _ => {}
        }
        if let Some(start) = head_starts(self.scanner).get(&id) {
            self.statement(&format!("yy_cp = yy_bp + yy_head_length({start}, yy_bp, yy_cp);"));
        }
        if self.features.counts_lines && has_newline(&pattern.regex) {
            let is_newline = pattern.regex == Hir::literal(*b"\n");
            self.statement(if is_newline { "YY_COUNT_LINE;" } else { "YY_COUNT_LINES" });
        }
        if self.features.skips_empty_actions && self.scanner.does_nothing(id) {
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
        let spec = &self.scanner.spec;
        self.out.line(format!("\n        {}", comment(rule.span.of(&self.scanner.file.source.text))));
        for condition in conditions_of(spec, rule) {
            self.out.line(format!("        case YY_STATE_EOF({}):", condition.index()));
        }
    }
}
