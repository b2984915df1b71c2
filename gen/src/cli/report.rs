//! A ranking of variants, as a table or as a page with charts.

use std::path::Path;

use gfsmith_files::mark::Holds;
use gfsmith_files::render;
use gfsmith_math::spec::Error;
use gfsmith_templates::{Page, Templates};
use serde_json::json;

use super::chart::{self, COLOURS};
use super::{files, overwrite};

pub struct Row {
    /// The variant's name, and its figures.
    pub cells: Vec<String>,
    /// Where it is on the chart.
    pub point: (f64, f64),
    pub is_marked: bool,
}

/// The rows of one spec.
pub struct Section {
    pub title: String,
    pub rows: Vec<Row>,
    pub footer: String,
}

pub struct Report {
    pub title: &'static str,
    /// What the figures and the mark mean.
    pub about: String,
    pub headings: &'static [&'static str],
    pub axes: [&'static str; 2],
    /// Whether a line joins the marked points.
    pub has_front: bool,
    pub sections: Vec<Section>,
}

impl Report {
    pub fn text(&self) -> String {
        let headings: Vec<String> = self.headings.iter().map(|&h| h.to_owned()).collect();
        let rows = || self.sections.iter().flat_map(|s| &s.rows).map(|row| &row.cells);
        let width =
            |i: usize| rows().chain([&headings]).map(|cells| cells[i].chars().count()).max();
        let widths: Vec<usize> = (0..headings.len()).filter_map(width).collect();
        let line = |mark: char, cells: &[String]| {
            let figures =
                cells.iter().zip(&widths).skip(1).map(|(c, width)| format!("  {c:>width$}"));
            format!("{mark} {:2$}{}\n", cells[0], figures.collect::<String>(), widths[0])
        };
        let section = |Section { title, rows, footer }: &Section| {
            let rows =
                rows.iter().map(|row| line(if row.is_marked { '*' } else { ' ' }, &row.cells));
            let footer = if footer.is_empty() { String::new() } else { format!("\n{footer}\n") };
            format!("{title}\n\n{}{}{footer}\n", line(' ', &headings), rows.collect::<String>())
        };
        self.sections.iter().map(section).collect::<String>() + &self.about.replace("{mark}", "*")
    }

    /// Refuses, before any work, a path for the page that holds something else.
    pub fn check_path(path: Option<&Path>) -> Result<(), Error> {
        path.map_or(Ok(()), overwrite::check_report)
    }

    /// Writes a page that needs no other file.
    pub fn write_html(&self, path: &Path) -> Result<(), Error> {
        let name = path.file_name().ok_or_else(|| {
            Error::new("--html names no file").help("give a path such as report.html")
        })?;
        let mut numbers = 1..;
        let sections = self.sections.iter().zip(COLOURS.iter().cycle()).map(|(section, (r, g, b))| {
            let row = |Row { cells, is_marked, .. }: &Row| {
                json!({"number": numbers.next(), "cells": cells, "marked": is_marked})
            };
            json!({
                "title": section.title, "footer": section.footer,
                "colour": format!("rgb({r}, {g}, {b})"),
                "rows": section.rows.iter().map(row).collect::<Vec<_>>(),
            })
        });
        let charts: Result<Vec<_>, _> =
            [chart::scatter(self), chart::bars(self)].into_iter().collect();
        let charts =
            charts.map_err(|error| Error::failure(format!("cannot draw a chart: {error}")))?;
        let page =
            Page::new(name.to_string_lossy().into_owned(), "html/report.html.tera").with(&json!({
                "title": self.title, "headings": self.headings, "charts": charts,
                "about": self.about.replace("{mark}", "A filled point, or a bold row,"),
                "sections": sections.collect::<Vec<_>>(),
            }));
        let directory = path.parent().filter(|parent| !parent.as_os_str().is_empty());
        files::write_all(
            directory.unwrap_or(Path::new(".")),
            &render(&Holds::Report.mark(vec![page]), &Templates::default())?,
        )
    }
}
