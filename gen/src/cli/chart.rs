//! The charts of a report, as SVG.

use plotters::prelude::*;

use super::report::{Report, Row};

/// Okabe and Ito's colours, which stay apart for the colour-blind.
pub const COLOURS: [(u8, u8, u8); 6] =
    [(0, 114, 178), (213, 94, 0), (0, 158, 115), (204, 121, 167), (230, 159, 0), (60, 60, 60)];

type Drawn = Result<String, Box<dyn std::error::Error>>;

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

    /// The number of ticks: so few that they fall on whole numbers, where the range has some.
    fn ticks(&self) -> usize {
        ((self.range.end - self.range.start) as usize + 2).clamp(3, 12)
    }

    fn label(&self, place: f64) -> String {
        let value = if self.is_logarithmic { place.exp2() } else { place };
        ((value * 10.0).round() / 10.0).to_string()
    }
}

/// Each point has the number of its row.
pub fn scatter(report: &Report) -> Drawn {
    let coloured = report.sections.iter().zip(COLOURS.iter().cycle());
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
    mesh.x_desc(report.axes[0]).y_desc(report.axes[1]).draw()?;
    let place = |point: (f64, f64)| (x.place(point.0), y.place(point.1));
    let mut front: Vec<_> =
        points.iter().filter(|p| p.1 && report.has_front).map(|p| place(p.0)).collect();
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

/// A bar for each row, by the second axis. One that would dwarf the others is cut short.
pub fn bars(report: &Report) -> Drawn {
    let coloured = report.sections.iter().zip(COLOURS.iter().cycle());
    let rows: Vec<(&Row, RGBColor)> = coloured
        .flat_map(|(section, &(r, g, b))| {
            section.rows.iter().map(move |row| (row, RGBColor(r, g, b)))
        })
        .collect();
    let (least, most) = rows
        .iter()
        .fold((f64::MAX, 0.1), |(l, m), (row, _)| (row.point.1.min(l), row.point.1.max(m)));
    let (end, count) = (1.15 * most.min(12.0 * least.max(0.1)), rows.len() as f64);
    let mut svg = String::new();
    let page =
        SVGBackend::with_string(&mut svg, (900, 72 + 24 * rows.len() as u32)).into_drawing_area();
    let mut builder = ChartBuilder::on(&page);
    builder.margin(12).margin_left(300).x_label_area_size(48);
    let mut chart = builder.build_cartesian_2d(0.0..end, 0.0..count)?;
    let label = |value: &f64| ((value * 10.0).round() / 10.0).to_string();
    let mut mesh = chart.configure_mesh();
    mesh.disable_y_mesh().light_line_style(TRANSPARENT).label_style(("sans-serif", 17));
    mesh.x_label_formatter(&label).x_desc(report.axes[1]).draw()?;
    for (i, (row, colour)) in rows.into_iter().enumerate() {
        let (top, length) = (count - i as f64 - 0.15, row.point.1.min(end));
        let fill = colour.mix(if row.is_marked { 1.0 } else { 0.45 }).filled();
        chart.draw_series([Rectangle::new([(0.0, top), (length, top - 0.7)], fill)])?;
        let (x, y) = chart.backend_coord(&(0.0, top));
        page.draw(&Text::new(
            format!("{}. {}", i + 1, row.cells[0]),
            (12, y + 2),
            ("sans-serif", 17),
        ))?;
        if length == end {
            page.draw(&Text::new(
                format!("cut short: {}", label(&row.point.1)),
                (x + 8, y + 2),
                ("sans-serif", 17),
            ))?;
        }
    }
    page.present()?;
    drop((chart, page));
    Ok(svg)
}
