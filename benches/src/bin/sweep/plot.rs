//! The sweep, as a plot.

use std::error::Error;

use plotters::prelude::*;

use super::Field;

pub fn draw(fields: &[Field], clmul: f64, path: &str) -> Result<(), Box<dyn Error>> {
    let (has_bases, last) = (cfg!(feature = "bases"), fields[fields.len() - 1].degree as f64);
    let page = SVGBackend::new(path, (820, 480)).into_drawing_area();
    page.fill(&WHITE)?;
    let mut chart = ChartBuilder::on(&page)
        .margin(16)
        .x_label_area_size(44)
        .y_label_area_size(56)
        .build_cartesian_2d(
            (fields[0].degree as f64..last).log_scale().base(2.0),
            (0.5..1000.0f64).log_scale(),
        )?;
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

    let points = |is_second: bool, time: &dyn Fn(&Field) -> f64| -> Vec<(f64, f64)> {
        let fields = fields.iter().filter(|field| field.is_second == is_second);
        fields.map(|field| (field.degree as f64, time(field))).collect()
    };
    let (auto, best) = (|field: &Field| field.time(field.auto), |field: &Field| field.best().time);
    let limit =
        |field: &Field| clmul * field.ways.iter().map(|way| way.clmul).min().unwrap_or(0) as f64;
    let (orange, blue) = (RGBColor(213, 94, 0), RGBColor(0, 114, 178));
    let labels = if has_bases {
        ["auto, with GFNI (circles: the best strategy)", "auto, AVX2 alone"]
    } else {
        ["auto, dense modulus (circles: the best strategy)", "auto, sparse modulus"]
    };
    let lines = [
        (
            "The generic path",
            RGBColor(110, 110, 110),
            points(false, &|field| field.time("generic")),
        ),
        (labels[0], orange, points(true, &auto)),
        (labels[1], blue, points(false, &auto)),
        (
            "The clmul limit: the fewest that any strategy uses",
            RGBColor(0, 158, 115),
            points(false, &limit),
        ),
    ];
    for (label, colour, points) in lines.into_iter().take(if has_bases { 3 } else { 4 }) {
        let style = colour.stroke_width(2);
        let series = chart.draw_series(LineSeries::new(points, style))?;
        series.label(label).legend(move |(x, y)| PathElement::new([(x, y), (x + 20, y)], style));
    }
    for (is_second, colour) in [(true, orange), (false, blue)] {
        chart.draw_series(
            points(is_second, &best).into_iter().map(|point| Circle::new(point, 3, colour)),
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
