//! Diagnostics as text, in rustc's manner.

use annotate_snippets::{Annotation, AnnotationKind, Group, Level, Renderer, Snippet, Title};

use super::characters::printable;
use super::{Diagnostic, Diagnostics, MAX_ERRORS, Severity, Source, Span};

/// A line longer than twice this many bytes is shown only this far on each side of its marker.
const MARGIN: usize = 70;

/// Every kept diagnostic. Each is followed by an empty line, unless it takes only one.
pub fn render(source: &Source, diagnostics: &Diagnostics, color: bool) -> String {
    render_each(diagnostics, color, |diagnostic| {
        if !diagnostic.is_brief || diagnostic.severity == Severity::Error {
            return render_one(source, diagnostic, color) + "\n";
        }
        let Excerpt { line, column, .. } = Excerpt::around(source, diagnostic.span);
        let title = safe(&format!("{}:{line}:{column}: {}", source.name, diagnostic.message));
        renderer(color).render(&[Group::with_title(Level::WARNING.primary_title(title))])
    })
}

/// The same with each place at the start of its first line, where editors look for it in the log of a build.
pub fn render_for_make(source: &Source, diagnostics: &Diagnostics, color: bool) -> String {
    render_each(diagnostics, color, |diagnostic| {
        let Excerpt { line, column, .. } = Excerpt::around(source, diagnostic.span);
        let text: String = render_one(source, diagnostic, color);
        let mut lines: Vec<&str> = text.lines().collect();
        // The first line is the message, which may quote an arrow of its own.
        lines.remove((1..lines.len()).find(|&at| lines[at].contains("--> ")).unwrap_or(1));
        format!("{}:{line}:{column}: {}\n", safe(&source.name), lines.join("\n"))
    })
}

fn render_each(diagnostics: &Diagnostics, color: bool, render: impl Fn(&Diagnostic) -> String) -> String {
    let mut text = String::new();
    for diagnostic in diagnostics.sorted() {
        text += &render(diagnostic);
        text += "\n";
    }
    if diagnostics.has_unshown() {
        let title: Title<'_> =
            Level::NOTE.primary_title(format!("there are more; only the first {MAX_ERRORS} are shown"));
        text += &renderer(color).render(&[Group::with_title(title)]);
        text += "\n";
    }
    text
}

/// An error that belongs to no line of a file.
pub fn render_unplaced(message: &str, color: bool) -> String {
    renderer(color).render(&[Group::with_title(Level::ERROR.primary_title(safe(message)))]) + "\n"
}

fn renderer(color: bool) -> Renderer {
    // Lines are cut here, so the library need not cut them again.
    if color { Renderer::styled() } else { Renderer::plain() }.term_width(1000)
}

fn render_one(source: &Source, diagnostic: &Diagnostic, color: bool) -> String {
    let level: Level<'_> = match diagnostic.severity {
        Severity::Error => Level::ERROR,
        Severity::Warning => Level::WARNING,
    };
    let primary = Excerpt::around(source, diagnostic.span);
    let others: Vec<Excerpt> =
        diagnostic.related.iter().map(|(span, _)| Excerpt::around(source, *span)).collect();

    let mut first: Snippet<'_, Annotation<'_>> = primary.snippet().path(&source.name);
    first = first.annotation(primary.mark(AnnotationKind::Primary, &diagnostic.label));
    let mut rest: Vec<Snippet<'_, Annotation<'_>>> = Vec::new();
    for (other, (_, label)) in others.iter().zip(&diagnostic.related) {
        let mark: Annotation<'_> = other.mark(AnnotationKind::Context, label);
        if (other.line, &other.text) == (primary.line, &primary.text) {
            first = first.annotation(mark);
        } else {
            rest.push(other.snippet().path(&source.name).annotation(mark));
        }
    }
    let group: Group<'_> = level
        .primary_title(safe(&diagnostic.message))
        .element(first)
        .elements(rest)
        .elements(diagnostic.notes.iter().map(|note| Level::NOTE.message(safe(note))))
        .elements(diagnostic.helps.iter().map(|help| Level::HELP.message(safe(help))));

    // The library counts columns in the excerpt, which may begin in the middle of the line.
    let shown_column: usize = primary.text[..primary.marked.start].chars().count() + 1;
    let place = |column: usize| -> String { format!("{}:{}:{column}", source.name, primary.line) };
    renderer(color).render(&[group]).replacen(&place(shown_column), &place(primary.column), 1)
}

fn safe(text: &str) -> String {
    text.chars().map(|c| if c == '\n' || c == '\t' { c } else { printable(c) }).collect()
}

/// The part of one line that is shown for a span.
struct Excerpt {
    line: usize,
    column: usize,
    text: String,
    marked: std::ops::Range<usize>,
}

impl Excerpt {
    fn around(source: &Source, span: Span) -> Excerpt {
        let text: &str = &source.text;
        // The end of a file that ends in a newline is shown at the end of its last line.
        let last = text.strip_suffix('\n').unwrap_or(text).len();
        let start: usize = text.floor_char_boundary(span.start().min(last));
        let (line, column) = source.position(start as u32);
        let whole: Span = source.line_span(line);
        let reach: usize = if whole.len() > 2 * MARGIN { MARGIN } else { whole.len() };
        let from: usize = text.floor_char_boundary(start.saturating_sub(reach).max(whole.start()));
        let to: usize = text.ceil_char_boundary((start + reach).min(whole.end()));
        let end: usize = text.ceil_char_boundary(span.end().clamp(start, to));

        let ellipsis = |is_cut: bool| -> &str { if is_cut { "..." } else { "" } };
        let before: String = ellipsis(from > whole.start()).to_owned() + &safe(&text[from..start]);
        let inside: String = safe(&text[start..end]);
        let marked: std::ops::Range<usize> = before.len()..before.len() + inside.len();
        let text: String = before + &inside + &safe(&text[end..to]) + ellipsis(to < whole.end()) + " ";
        Excerpt { line, column, text, marked }
    }

    fn snippet(&self) -> Snippet<'_, Annotation<'_>> {
        // An empty line still needs something for the marker to stand under.
        let text: &str = if self.text == " " { &self.text } else { &self.text[..self.text.len() - 1] };
        Snippet::source(text).line_start(self.line)
    }

    fn mark(&self, kind: AnnotationKind, label: &str) -> Annotation<'_> {
        kind.span(self.marked.clone()).label((!label.is_empty()).then(|| safe(label)))
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_message_with_an_arrow_stays_in_a_log_for_make() {
        let mut diagnostics = Diagnostics::default();
        diagnostics.push(Diagnostic::error(Span::new(0, 1), "`a --> b` is wrong"));
        let text = render_for_make(&Source::new("f", "a"), &diagnostics, false);
        assert_eq!(text.lines().next(), Some("f:1:1: error: `a --> b` is wrong"));
    }

    #[test]
    fn a_long_line_is_cut_and_keeps_its_column() {
        let source = Source::new("f", format!("{}\x1b@{}", "é".repeat(5000), "b".repeat(5000)));
        let text = render_one(&source, &Diagnostic::error(Span::new(10_001, 10_002), "bad"), false);
        assert!(text.contains("f:1:5002") && text.contains("␛@") && text.len() < 400, "{text}");
    }
}
