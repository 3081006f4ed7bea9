//! Time against size, one panel for each family.

use std::path::Path;

use plotters::prelude::*;

use crate::Result;
use crate::growth::Curve;
use crate::tool::LIMIT;

const COLUMNS: usize = 4;

pub fn draw(file: &Path, panels: &[(&str, Vec<Curve>)]) -> Result {
    let rows = panels.len().div_ceil(COLUMNS);
    let page = SVGBackend::new(file, (250 * COLUMNS as u32, 230 * rows as u32)).into_drawing_area();
    page.fill(&WHITE)?;
    for ((family, curves), area) in panels.iter().zip(page.split_evenly((rows, COLUMNS))) {
        let sizes = curves.iter().flat_map(|curve| &curve.points).map(|point| point.0);
        let widest = sizes.fold(100, usize::max) as f64;
        let mut chart = ChartBuilder::on(&area)
            .caption(family, ("sans-serif", 18))
            .margin(10)
            .x_label_area_size(34)
            .y_label_area_size(50)
            .build_cartesian_2d((1.0..widest).log_scale(), (0.001..LIMIT).log_scale())?;
        let plain = |value: &f64| ((value * 1e3).round() / 1e3).to_string();
        let mut mesh = chart.configure_mesh();
        mesh.max_light_lines(0).x_label_formatter(&plain).y_label_formatter(&plain);
        mesh.x_desc("threads").y_desc("seconds").draw()?;
        for (curve, colour) in curves.iter().rev().zip([BLUE, RED]) {
            let points = curve.points.iter().map(|(size, cost)| (*size as f64, cost.cpu));
            let key = move |(x, y)| PathElement::new([(x, y), (x + 16, y)], colour.stroke_width(2));
            let line = LineSeries::new(points, colour.stroke_width(2));
            chart.draw_series(line)?.label(curve.tool).legend(key);
        }
        chart.configure_series_labels().position(SeriesLabelPosition::LowerRight).draw()?;
    }
    Ok(page.present()?)
}
