//! Tables whose columns line up, whatever colour and wide characters their cells have.

use std::fmt;

use console::{Alignment, measure_text_width, pad_str};

use super::style::dim;

pub struct TextTable {
    alignments: Vec<Alignment>,
    titles: Vec<String>,
    rows: Vec<Vec<String>>,
}

impl TextTable {
    /// A title that starts with `>` heads a column of numbers, aligned to the right.
    pub fn new(titles: &[&str]) -> Self {
        let alignment = |title: &&str| if title.starts_with('>') { Alignment::Right } else { Alignment::Left };
        Self {
            alignments: titles.iter().map(alignment).collect(),
            titles: titles.iter().map(|title| title.trim_start_matches('>').to_owned()).collect(),
            rows: Vec::new(),
        }
    }

    /// Cells left off the end are empty.
    pub fn row(&mut self, cells: impl IntoIterator<Item = String>) {
        self.rows.push(cells.into_iter().chain(std::iter::repeat(String::new())).take(self.titles.len()).collect());
    }

    pub fn is_empty(&self) -> bool {
        self.rows.is_empty()
    }

    pub fn markdown(&self) -> String {
        let cell = |text: &String| console::strip_ansi_codes(text).trim().to_owned();
        let line = |cells: &Vec<String>| format!("| {} |\n", cells.iter().map(cell).collect::<Vec<_>>().join(" | "));
        let rule = self.alignments.iter().map(|side| if *side == Alignment::Right { "--:" } else { "---" }.to_owned());
        [&self.titles, &rule.collect()].into_iter().chain(&self.rows).map(line).collect()
    }
}

/// Columns with nothing in them are left out.
impl fmt::Display for TextTable {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let widest = |column: usize| self.rows.iter().map(|row| measure_text_width(&row[column])).max().unwrap_or(0);
        let filled = (0..self.titles.len()).map(|column| (column, widest(column))).filter(|&(_, width)| width > 0);
        let columns: Vec<_> = filled.map(|(at, width)| (at, width.max(measure_text_width(&self.titles[at])))).collect();
        let line = |cells: &[String]| {
            let padded = columns.iter().map(|&(at, width)| pad_str(&cells[at], width, self.alignments[at], None));
            format!("  {}", padded.collect::<Vec<_>>().join("  ")).trim_end().to_owned()
        };
        if !self.rows.is_empty() && self.titles.iter().any(|title| !title.is_empty()) {
            writeln!(f, "{}", dim(line(&self.titles)))?;
        }
        self.rows.iter().try_for_each(|row| writeln!(f, "{}", line(row)))
    }
}
