//! The sections of a report, and how they are put together as HTML or JSON.

use std::io::{self, Write};

use clap::ValueEnum;

use crate::render::json::quote;
use crate::render::pictures::escape;
use crate::source::with_lf;

/// The views, which the playground has too. Each comes after those that it imports.
const SCRIPTS: [&str; 8] = [
    include_str!("../../../../web/views/dom.js"),
    include_str!("../../../../web/views/picture.js"),
    include_str!("../../../../web/views/grid.js"),
    include_str!("../../../../web/views/walker.js"),
    include_str!("../../../../web/views/tokens.js"),
    include_str!("../../../../web/views/player.js"),
    include_str!("../../../../web/views/stepper.js"),
    include_str!("../../../../web/views/report.js"),
];
const STYLES: [&str; 2] =
    [include_str!("../../../../web/views/look.css"), include_str!("../../../../web/views/report.css")];

/// In the order of the page.
#[derive(Clone, Copy, PartialEq, Eq, ValueEnum)]
pub enum Part {
    Parse,
    Tokens,
    Findings,
    Rules,
    Samples,
    Sets,
    Tables,
    States,
    Scanner,
}

impl Part {
    /// Its name in addresses and in JSON, its link, and its heading.
    fn names(self) -> [&'static str; 3] {
        match self {
            Part::Parse => ["parse", "Parse", "The parse, step by step"],
            Part::Tokens => ["tokens", "Tokens", "The tokens of the input"],
            Part::Findings => ["findings", "Findings", "Findings and conflicts"],
            Part::Rules => ["rules", "Rules", "Rules"],
            Part::Samples => ["samples", "Samples", "Inputs that use the productions"],
            Part::Sets => ["sets", "Sets", "Nullable, FIRST and FOLLOW"],
            Part::Tables => ["tables", "Tables", "Tables"],
            Part::States => ["states", "Item sets", "Item sets"],
            Part::Scanner => ["scanner", "Scanner", "The scanner's minimal DFA"],
        }
    }
}

/// What a part shows.
pub struct Content {
    /// What needs no script. Text from the files is escaped.
    pub html: String,
    /// JSON for the part's view. As text it takes a small part of the memory that its values would.
    pub data: String,
}

impl Content {
    pub fn html(html: String) -> Content {
        Content { html, data: "null".to_owned() }
    }
}

pub struct Page {
    pub title: String,
    /// A line for each file, as from `gram check`.
    pub summary: Vec<String>,
    pub sections: Vec<(Part, Content)>,
}

impl Page {
    pub fn write_html(&self, out: &mut dyn Write) -> io::Result<()> {
        // The pieces alternate between HTML and the name of a hole. Text from the files is never searched
        // for `@@`.
        for (at, piece) in with_lf(include_str!("page.html")).split("@@").enumerate() {
            out.write_all(if at % 2 == 0 { piece.to_owned() } else { self.filling(piece) }.as_bytes())?;
        }
        Ok(())
    }

    /// An object with the `html` and the `data` of each part.
    pub fn write_json(&self, out: &mut dyn Write) -> io::Result<()> {
        let member =
            |Content { html, data }: &Content| format!(r#"{{"html":{},"data":{data}}}"#, quote(html));
        writeln!(out, "{}", self.object(&member))
    }

    fn object(&self, value: &dyn Fn(&Content) -> String) -> String {
        let members =
            self.sections.iter().map(|(part, content)| format!("\"{}\":{}", part.names()[0], value(content)));
        format!("{{{}}}", members.collect::<Vec<String>>().join(",\n"))
    }

    fn filling(&self, hole: &str) -> String {
        let link = |(part, _): &(Part, Content)| {
            let [id, label, _] = part.names();
            format!("<a href=\"#{id}\">{label}</a>")
        };
        let section = |(part, content): &(Part, Content)| {
            let [id, _, heading] = part.names();
            format!("<section id=\"{id}\"><h2>{heading}</h2>{}</section>\n", content.html)
        };
        match hole {
            "title" => escape(&self.title),
            "summary" => self.summary.iter().map(|line| format!("<li>{}</li>", escape(line))).collect(),
            "links" => self.sections.iter().map(link).collect(),
            "sections" => self.sections.iter().map(section).collect(),
            "data" => self.object(&|content| content.data.clone()).replace('<', "\\u003c"),
            "style" => with_lf(&STYLES.concat()).into_owned(),
            _ => script(),
        }
    }
}

/// The modules as one script, in which they need no `import` and no `export`.
fn script() -> String {
    let lines = SCRIPTS.iter().flat_map(|module| module.lines()).filter(|line| !line.starts_with("import "));
    lines.flat_map(|line| [line.strip_prefix("export ").unwrap_or(line), "\n"]).collect()
}
