//! The sweep, as a plot.

use std::error::Error;

use plotters::prelude::*;

use super::Field;

pub fn draw(fields: &[Field], clmul: f64, path: &str) -> Result<(), Box<dyn Error>> {
    let page = SVGBackend::new(path, (820, 480)).into_drawing_area();
    page.fill(&WHITE)?;
    let mut chart = ChartBuilder::on(&page)
        .margin(16)
        .x_label_area_size(44)
        .y_label_area_size(56)
        .build_cartesian_2d((2.0..1024.0f64).log_scale().base(2.0), (0.5..1000.0f64).log_scale())?;
    let whole = |value: &f64| format!("{value:.0}");
    chart
        .configure_mesh()
        .light_line_style(TRANSPARENT)
        .label_style(("sans-serif", 16))
        .x_label_formatter(&whole)
        .y_label_formatter(&whole)
        .x_desc("Degree")
        .y_desc("Nanoseconds a product")
        .draw()?;

    let points = |is_dense: bool, time: &dyn Fn(&Field) -> f64| -> Vec<(f64, f64)> {
        let fields = fields.iter().filter(|field| field.is_dense == is_dense);
        fields.map(|field| (field.degree as f64, time(field))).collect()
    };
    let (auto, best) = (|field: &Field| field.time(field.auto), |field: &Field| field.best().time);
    let limit =
        |field: &Field| clmul * field.ways.iter().map(|way| way.clmul).min().unwrap_or(0) as f64;
    let (orange, blue) = (RGBColor(213, 94, 0), RGBColor(0, 114, 178));
    for (label, colour, points) in [
        (
            "The generic path",
            RGBColor(110, 110, 110),
            points(false, &|field| field.time("generic")),
        ),
        ("auto, dense modulus (circles: the best strategy)", orange, points(true, &auto)),
        ("auto, sparse modulus", blue, points(false, &auto)),
        (
            "The clmul limit: the fewest that any strategy uses",
            RGBColor(0, 158, 115),
            points(false, &limit),
        ),
    ] {
        let style = colour.stroke_width(2);
        let series = chart.draw_series(LineSeries::new(points, style))?;
        series.label(label).legend(move |(x, y)| PathElement::new([(x, y), (x + 20, y)], style));
    }
    for (is_dense, colour) in [(true, orange), (false, blue)] {
        chart.draw_series(
            points(is_dense, &best).into_iter().map(|point| Circle::new(point, 3, colour)),
        )?;
    }
    let mut legend = chart.configure_series_labels();
    legend
        .position(SeriesLabelPosition::UpperLeft)
        .background_style(WHITE)
        .label_font(("sans-serif", 16))
        .draw()?;
    Ok(page.present()?)
}
