//! A ranking of variants, as a table or as a page with a chart.

use std::path::Path;

use gfsmith_templates::{Page, Templates};
use plotters::prelude::*;
use serde_json::json;

use super::output;
use crate::emit::render;
use crate::spec::Error;

/// Okabe and Ito's colours, which stay apart for the colour-blind.
const COLOURS: [(u8, u8, u8); 6] =
    [(0, 114, 178), (213, 94, 0), (0, 158, 115), (204, 121, 167), (230, 159, 0), (60, 60, 60)];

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
    pub sections: Vec<Section>,
}

/// Values that span a factor of four or more are placed by their logarithms.
struct Axis {
    is_logarithmic: bool,
    range: std::ops::Range<f64>,
}

impl Axis {
    fn new(values: Vec<f64>) -> Self {
        let (low, high) = values.iter().fold((f64::MAX, 0.0), |(l, h), &v| (v.min(l), v.max(h)));
        let axis = Self { is_logarithmic: high >= 4.0 * low, range: 0.0..0.0 };
        let (low, high) = (axis.place(low), axis.place(high));
        let margin = 0.07 * (high - low).max(1.0);
        Self { range: low - margin..high + margin, ..axis }
    }

    fn place(&self, value: f64) -> f64 {
        if self.is_logarithmic { value.log2() } else { value }
    }

    /// So few that they fall on whole numbers, where the range has some.
    fn ticks(&self) -> usize {
        ((self.range.end - self.range.start) as usize + 2).clamp(3, 12)
    }

    fn label(&self, place: f64) -> String {
        let value = if self.is_logarithmic { place.exp2() } else { place };
        ((value * 10.0).round() / 10.0).to_string()
    }
}

impl Report {
    pub fn text(&self) -> String {
        let headings: Vec<String> = self.headings.iter().map(|&h| h.to_owned()).collect();
        let rows = || self.sections.iter().flat_map(|s| &s.rows).map(|row| &row.cells);
        let width = |i: usize| rows().chain([&headings]).map(|cells| cells[i].chars().count()).max();
        let widths: Vec<usize> = (0..headings.len()).filter_map(width).collect();
        let line = |mark: char, cells: &[String]| {
            let figures = cells.iter().zip(&widths).skip(1).map(|(c, width)| format!("  {c:>width$}"));
            format!("{mark} {:2$}{}\n", cells[0], figures.collect::<String>(), widths[0])
        };
        let section = |Section { title, rows, footer }: &Section| {
            let rows = rows.iter().map(|row| line(if row.is_marked { '*' } else { ' ' }, &row.cells));
            let footer = if footer.is_empty() { String::new() } else { format!("\n{footer}\n") };
            format!("{title}\n\n{}{}{footer}\n", line(' ', &headings), rows.collect::<String>())
        };
        self.sections.iter().map(section).collect::<String>() + &self.about.replace("{mark}", "*")
    }

    /// Writes a page that needs no other file.
    pub fn write_html(&self, path: &Path) -> Result<(), Error> {
        let name = path.file_name().ok_or_else(|| {
            Error::new("--html names no file").help("give a path such as report.html")
        })?;
        let mut numbers = 1..;
        let sections = self.sections.iter().zip(COLOURS.iter().cycle()).map(|(section, (r, g, b))| {
            let row = |row: &Row| json!({"number": numbers.next(), "cells": row.cells, "marked": row.is_marked});
            json!({
                "title": section.title, "footer": section.footer, "colour": format!("rgb({r}, {g}, {b})"),
                "rows": section.rows.iter().map(row).collect::<Vec<_>>(),
            })
        });
        let chart = self.chart().map_err(|error| Error::failure(format!("cannot draw the chart: {error}")))?;
        let page = Page::new(name.to_string_lossy().into_owned(), "html/report.html.tera").with(&json!({
            "title": self.title, "headings": self.headings, "charts": [chart],
            "about": self.about.replace("{mark}", "A filled point, or a bold row,"),
            "sections": sections.collect::<Vec<_>>(),
        }));
        let directory = path.parent().filter(|parent| !parent.as_os_str().is_empty());
        output::write_all(directory.unwrap_or(Path::new(".")), &render(&[page], &Templates::default())?)
    }

    /// Each point has the number of its row.
    fn chart(&self) -> Result<String, Box<dyn std::error::Error>> {
        let coloured = self.sections.iter().zip(COLOURS.iter().cycle());
        let points: Vec<((f64, f64), bool, RGBColor)> = coloured
            .flat_map(|(section, &(r, g, b))| {
                let point = |row: &Row| (row.point.0.max(0.1), row.point.1.max(0.1));
                section.rows.iter().map(move |row| (point(row), row.is_marked, RGBColor(r, g, b)))
            })
            .collect();
        let [x, y] = [|p: (f64, f64)| p.0, |p: (f64, f64)| p.1]
            .map(|of| Axis::new(points.iter().map(|point| of(point.0)).collect()));
        let mut svg = String::new();
        let page = SVGBackend::with_string(&mut svg, (900, 520)).into_drawing_area();
        let mut chart = ChartBuilder::on(&page)
            .margin(12)
            .x_label_area_size(48)
            .y_label_area_size(84)
            .build_cartesian_2d(x.range.clone(), y.range.clone())?;
        let (x_label, y_label) = (|at: &f64| x.label(*at), |at: &f64| y.label(*at));
        let mut mesh = chart.configure_mesh();
        mesh.light_line_style(TRANSPARENT).label_style(("sans-serif", 17));
        mesh.x_labels(x.ticks()).x_label_formatter(&x_label);
        mesh.y_labels(y.ticks()).y_label_formatter(&y_label);
        mesh.x_desc(self.axes[0]).y_desc(self.axes[1]).draw()?;
        let place = |point: (f64, f64)| (x.place(point.0), y.place(point.1));
        let mut front: Vec<_> = points.iter().filter(|p| p.1).map(|p| place(p.0)).collect();
        front.sort_by(|a, b| a.0.total_cmp(&b.0));
        chart.draw_series(LineSeries::new(front, BLACK.mix(0.3)))?;
        // Points that would overlap share one label, so that every number can be read.
        let mut labels: Vec<((f64, f64), Vec<String>)> = Vec::new();
        for (i, &(point, is_marked, colour)) in points.iter().enumerate() {
            let style = if is_marked { colour.filled() } else { colour.stroke_width(2) };
            chart.draw_series([Circle::new(place(point), 5, style)])?;
            let (x, y) = chart.backend_coord(&place(point));
            let is_near = |other: &(f64, f64)| {
                let other = chart.backend_coord(other);
                (other.0 - x).abs() < 24 && (other.1 - y).abs() < 13
            };
            match labels.iter_mut().find(|label| is_near(&label.0)) {
                Some(label) => label.1.push((i + 1).to_string()),
                None => labels.push((place(point), vec![(i + 1).to_string()])),
            }
        }
        chart.draw_series(labels.into_iter().map(|(at, numbers)| {
            EmptyElement::at(at) + Text::new(numbers.join(", "), (9, -13), ("sans-serif", 15))
        }))?;
        page.present()?;
        drop((chart, page));
        Ok(svg)
    }
}
