//! Symbol tables as the courses print them: one for the globals, each function and each block.

use std::io::{self, Write};

use serde_json::{Value, json};

use crate::render::{Format, columns, json};
use crate::tac::{Program, Type, Variable};

/// A front end's result.
pub struct Compiled {
    pub program: Program,
    pub tables: SymbolTables,
}

struct SymbolRow {
    name: String,
    ty: String,
    initial: Option<String>,
    size: u64,
    nested: Option<String>,
}

struct SymbolTable {
    name: String,
    rows: Vec<SymbolRow>,
}

/// Records nothing unless the tables will be printed.
pub struct SymbolTables {
    tables: Vec<SymbolTable>,
    /// The tables of the open scopes, from the global one inwards.
    open: Vec<usize>,
}

impl SymbolTables {
    pub fn new(is_wanted: bool) -> SymbolTables {
        let mut tables = SymbolTables { tables: Vec::new(), open: Vec::new() };
        if is_wanted {
            tables.open_table("global".to_owned());
        }
        tables
    }

    fn open_table(&mut self, name: String) {
        self.open.push(self.tables.len());
        self.tables.push(SymbolTable { name, rows: Vec::new() });
    }

    fn add(&mut self, row: impl FnOnce() -> SymbolRow) {
        if let Some(&table) = self.open.last() {
            self.tables[table].rows.push(row());
        }
    }

    pub fn add_variable(&mut self, name: &str, variable: Variable, initial: impl FnOnce() -> Option<String>) {
        let ty = || {
            variable
                .length
                .map_or(variable.ty.to_string(), |length| format!("array({length}, {})", variable.ty))
        };
        self.add(|| SymbolRow {
            name: name.to_owned(),
            ty: ty(),
            initial: initial(),
            size: variable.bytes(),
            nested: None,
        });
    }

    /// `has_table` is false for a function of the library, which has no table to refer to.
    pub fn add_function(&mut self, name: &str, parameters: &[Type], returns: Type, has_table: bool) {
        let takes = || {
            if parameters.is_empty() {
                "void".to_owned()
            } else {
                parameters.iter().map(Type::to_string).collect::<Vec<_>>().join(" × ")
            }
        };
        self.add(|| SymbolRow {
            name: name.to_owned(),
            ty: format!("{} → {returns}", takes()),
            initial: None,
            size: 0,
            nested: has_table.then(|| name.to_owned()),
        });
    }

    pub fn open_function(&mut self, name: &str) {
        if !self.open.is_empty() {
            self.open_table(name.to_owned());
        }
    }

    /// Adds the row `retVal`.
    pub fn add_result(&mut self, returns: Type) {
        let size: u64 = if returns == Type::VOID { 0 } else { returns.width().bytes().into() };
        self.add(|| SymbolRow {
            name: "retVal".to_owned(),
            ty: returns.to_string(),
            initial: None,
            size,
            nested: None,
        });
    }

    /// Lists the temporaries among a function's locals, named as in its TAC, and ends its table.
    pub fn close_function(&mut self, locals: &[Variable]) {
        if !self.open.is_empty() {
            for (number, &temporary) in (1..).zip(locals.iter().filter(|local| local.name.is_empty())) {
                self.add_variable(&format!("t{number}"), temporary, || None);
            }
        }
        self.close_block();
    }

    /// The blocks of `main` are `main.1`, `main.2` and so on, in the order of the text.
    pub fn open_block(&mut self) {
        if let Some(&function) = self.open.get(1) {
            let name = format!("{}.{}", self.tables[function].name, self.tables.len() - function);
            self.add(|| SymbolRow {
                name: name.clone(),
                ty: "block".to_owned(),
                initial: None,
                size: 0,
                nested: Some(name.clone()),
            });
            self.open_table(name);
        }
    }

    pub fn close_block(&mut self) {
        self.open.pop();
    }

    pub fn write(&self, out: &mut dyn Write, format: Format) -> io::Result<()> {
        if format == Format::Json {
            return json::write_array(out, self.tables.iter().map(SymbolTable::to_json));
        }
        for (position, table) in self.tables.iter().enumerate() {
            writeln!(out, "{}ST({})", if position == 0 { "" } else { "\n" }, table.name)?;
            table.write(out)?;
        }
        Ok(())
    }
}

impl SymbolTable {
    /// Each row, with the sum of the sizes before it.
    fn with_offsets(&self) -> impl Iterator<Item = (&SymbolRow, u64)> {
        self.rows.iter().scan(0, |end: &mut u64, row| {
            *end += row.size;
            Some((row, *end - row.size))
        })
    }

    fn write(&self, out: &mut dyn Write) -> io::Result<()> {
        let rows = self.with_offsets().map(|(row, offset)| {
            [
                row.name.clone(),
                row.ty.clone(),
                row.initial.clone().unwrap_or("null".to_owned()),
                row.size.to_string(),
                offset.to_string(),
                row.nested.as_ref().map_or("null".to_owned(), |name| format!("ST({name})")),
            ]
        });
        columns::write_titled(
            out,
            ["Name", "Type", "Initial Value", "Size", "Offset", "Nested Table"],
            rows,
            "  ",
        )
    }

    fn to_json(&self) -> Value {
        let rows = self.with_offsets().map(|(row, offset)| {
            json!({
                "name": row.name,
                "type": row.ty,
                "initial": row.initial,
                "size": row.size,
                "offset": offset,
                "nested": row.nested,
            })
        });
        json!({ "name": self.name, "symbols": rows.collect::<Value>() })
    }
}
