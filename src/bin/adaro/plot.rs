//! The bounds of a run against time, as SVG.

use std::error::Error;
use std::ops::Range;
use std::path::Path;

use adaro::{Round, Solution};
use plotters::prelude::*;

use crate::Failure;
use crate::text::{path_text, rounded};

const SIZE: (u32, u32) = (800, 480);
const FONT: &str = "sans-serif";
/// Blue and vermilion, which colour-blind readers can tell apart.
const OBJECTIVE_COLOUR: RGBColor = RGBColor(213, 94, 0);
const BOUND_COLOUR: RGBColor = RGBColor(0, 114, 178);
const ESTIMATE_COLOUR: RGBColor = RGBColor(150, 150, 150);
/// The share of each axis that is left free beyond the data.
const PADDING: f64 = 0.06;
/// The room for the legend below the data, as a share of the data's height.
const LEGEND_ROOM: f64 = 0.36;
/// Bounds that differ by less than this share of their size are drawn as one level.
const MIN_RELATIVE_SPAN: f64 = 1e-4;

type Point = (f64, f64);

pub(crate) fn bounds(model: &Path, solution: &Solution) -> Result<String, Failure> {
    let name = path_text(model.file_name().map_or(model, Path::new));
    let mut svg = String::new();
    draw(&mut svg, &format!("{name}: {}", solution.status.name()), solution)
        .map_err(|error| Failure::Internal(format!("cannot draw the plot: {error}")))?;
    Ok(svg)
}

fn draw(svg: &mut String, title: &str, solution: &Solution) -> Result<(), Box<dyn Error>> {
    let points = |value: fn(&Round) -> Option<f64>| -> Vec<Point> {
        solution.trace.iter().filter_map(|round| Some((round.seconds, value(round)?))).collect()
    };
    let (objective, bound) = (points(|round| round.objective), points(|round| round.bound));
    let estimate = points(|round| round.estimate.filter(|_| round.objective.is_none()));
    let levels = padded(objective.iter().chain(&bound).chain(&estimate).map(|point| point.1));
    let end = solution.seconds.max(1e-6);

    let area = SVGBackend::with_string(svg, SIZE).into_drawing_area();
    area.fill(&WHITE)?;
    let mut chart = ChartBuilder::on(&area)
        .caption(title, (FONT, 22))
        .margin(16)
        .x_label_area_size(48)
        .y_label_area_size(100)
        .build_cartesian_2d(0.0..end * (1.0 + PADDING), levels)?;
    chart
        .configure_mesh()
        .max_light_lines(0)
        .bold_line_style(BLACK.mix(0.1))
        .label_style((FONT, 16))
        .x_desc("seconds")
        .y_desc("worst-case objective")
        .x_label_formatter(&|&seconds| rounded(seconds, 4))
        .x_labels(8)
        .y_label_formatter(&|&level| rounded(level, 7))
        .draw()?;
    // The objective's marks are larger, so that they show behind the bound's where the two meet.
    let series = [
        ("proved worst case of the best plan", OBJECTIVE_COLOUR, 6, &objective, true),
        ("proved bound on the optimum", BOUND_COLOUR, 3, &bound, true),
        ("worst case found, not proved", ESTIMATE_COLOUR, 3, &estimate, false),
    ];
    for (label, colour, radius, points, is_lasting) in series.into_iter().filter(|series| !series.3.is_empty()) {
        if is_lasting {
            chart.draw_series(LineSeries::new(steps(points, end), colour.stroke_width(2)))?;
        }
        let mark = move |point| Circle::new(point, radius, colour.filled());
        let marks = chart.draw_series(points.iter().map(|&point| Circle::new(point, radius, colour.filled())))?;
        marks.label(label).legend(move |(x, y)| mark((x + 10, y)));
    }
    let mut legend = chart.configure_series_labels();
    legend.position(SeriesLabelPosition::LowerRight).label_font((FONT, 16)).background_style(WHITE.mix(0.8)).draw()?;
    Ok(area.present()?)
}

/// A bound holds until the next one replaces it, and the last until `end`.
fn steps(points: &[Point], end: f64) -> impl Iterator<Item = Point> {
    let ends = points.iter().skip(1).map(|point| point.0).chain([end]);
    points.iter().zip(ends).flat_map(|(&(start, level), end)| [(start, level), (end, level)])
}

fn padded(levels: impl Iterator<Item = f64>) -> Range<f64> {
    let extremes = levels.map(|level| (level, level)).reduce(|a, b| (a.0.min(b.0), a.1.max(b.1)));
    let (low, high) = extremes.unwrap_or((0.0, 1.0));
    let span = (high - low).max(MIN_RELATIVE_SPAN * high.abs().max(1.0));
    low - LEGEND_ROOM * span..high + PADDING * span
}
