//! The plots of docs/performance.md, which have the degree along the bottom.

use std::error::Error;
use std::ops::Range;

use plotters::prelude::*;

/// Colours that stay apart in each kind of colour blindness.
const COLOURS: [RGBColor; 5] = [
    RGBColor(110, 110, 110),
    RGBColor(213, 94, 0),
    RGBColor(0, 114, 178),
    RGBColor(0, 158, 115),
    RGBColor(204, 121, 167),
];

/// A line, and circles of its colour. A point is a degree and a value, and the degrees rise.
pub struct Series {
    /// Its name in the legend.
    pub label: &'static str,
    /// The points that are joined.
    pub line: Vec<(f64, f64)>,
    /// The points that are not.
    pub circles: Vec<(f64, f64)>,
}

/// Writes `docs/NAME.svg`, with logarithmic axes. The first series spans all degrees.
pub fn plot(
    name: &str,
    quantity: &str,
    range: Range<f64>,
    all: Vec<Series>,
) -> Result<(), Box<dyn Error>> {
    let path = format!("{}/../docs/{name}.svg", env!("CARGO_MANIFEST_DIR"));
    let degrees = all[0].line[0].0..all[0].line[all[0].line.len() - 1].0;
    let page = SVGBackend::new(&path, (820, 480)).into_drawing_area();
    page.fill(&WHITE)?;
    let mut chart = ChartBuilder::on(&page)
        .margin(16)
        .x_label_area_size(44)
        .y_label_area_size(56)
        .build_cartesian_2d(degrees.log_scale().base(2.0), range.log_scale())?;
    let short = |value: &f64| ((value * 100.0).round() / 100.0).to_string();
    chart
        .configure_mesh()
        .light_line_style(TRANSPARENT)
        .label_style(("sans-serif", 16))
        .x_label_formatter(&short)
        .y_label_formatter(&short)
        .x_desc("Degree")
        .y_desc(quantity)
        .draw()?;
    for (Series { label, line, circles }, colour) in all.into_iter().zip(COLOURS) {
        let style = colour.stroke_width(2);
        let series = chart.draw_series(LineSeries::new(line, style))?;
        series.label(label).legend(move |(x, y)| PathElement::new([(x, y), (x + 20, y)], style));
        chart.draw_series(circles.into_iter().map(|point| Circle::new(point, 3, colour)))?;
    }
    let mut legend = chart.configure_series_labels();
    legend
        .position(SeriesLabelPosition::UpperLeft)
        .background_style(WHITE)
        .label_font(("sans-serif", 16))
        .draw()?;
    Ok(page.present()?)
}
