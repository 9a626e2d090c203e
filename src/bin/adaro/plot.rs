//! The bounds of a run against time, as SVG.

use std::ops::Range;
use std::path::Path;

use adaro::{Round, Status};
use adaro_solver::io::input_name;

use crate::text::rounded;

const WIDTH: f64 = 800.0;
const HEIGHT: f64 = 480.0;
/// The edges of the area that the axes enclose, in pixels.
const LEFT: f64 = 124.0;
const RIGHT: f64 = WIDTH - 24.0;
const TOP: f64 = 52.0;
const BOTTOM: f64 = HEIGHT - 64.0;
/// The height of a line of text, which also sets the distance of labels from what they label.
const LINE: f64 = 22.0;
const LEGEND_WIDTH: f64 = 310.0;
const MAX_TICKS: f64 = 8.0;
/// Blue and vermilion, which colour-blind readers can tell apart.
const OBJECTIVE_COLOUR: &str = "#d55e00";
const BOUND_COLOUR: &str = "#0072b2";
const ESTIMATE_COLOUR: &str = "#969696";
const GRID_COLOUR: &str = "#e6e6e6";
/// The share of each axis that is left free beyond the data.
const PADDING: f64 = 0.06;
/// The room for the legend below the data, as a share of the data's height.
const LEGEND_ROOM: f64 = 0.36;
/// Bounds that differ by less than this share of their size are drawn as one level.
const MIN_RELATIVE_SPAN: f64 = 1e-4;

type Point = (f64, f64);

pub(crate) fn bounds(model: &Path, status: Status, trace: &[Round], seconds: f64) -> String {
    let points = |value: fn(&Round) -> Option<f64>| -> Vec<Point> {
        trace.iter().filter_map(|round| Some((round.seconds, value(round)?))).collect()
    };
    let (objective, bound) = (points(|round| round.objective), points(|round| round.bound));
    let estimate = points(|round| round.estimate.filter(|_| round.objective.is_none()));
    let levels = padded(objective.iter().chain(&bound).chain(&estimate).map(|point| point.1));
    let end = seconds.max(1e-6);

    let mut chart = Chart { svg: String::new(), times: 0.0..end * (1.0 + PADDING), levels };
    chart.axes(&format!("{}: {}", input_name(model.file_name().map_or(model, Path::new)), status.name()));
    // The objective's marks are larger, so that they show behind the bound's where the two meet.
    let series = [
        ("proved worst case of the best plan", OBJECTIVE_COLOUR, 6, &objective, true),
        ("proved bound on the optimum", BOUND_COLOUR, 3, &bound, true),
        ("worst case found, not proved", ESTIMATE_COLOUR, 3, &estimate, false),
    ];
    let mut legend = (RIGHT - LEGEND_WIDTH, BOTTOM - LINE * series.len() as f64);
    for (label, colour, radius, points, is_lasting) in series.into_iter().filter(|series| !series.3.is_empty()) {
        if is_lasting {
            chart.line(&steps(points, end).map(|point| chart.place(point)).collect::<Vec<_>>(), colour, 2);
        }
        points.iter().for_each(|&point| chart.mark(chart.place(point), colour, radius));
        chart.mark(legend, colour, radius);
        chart.text((legend.0 + LINE, legend.1), "start", "", label);
        legend.1 += LINE;
    }
    format!(
        "<svg xmlns='http://www.w3.org/2000/svg' width='{WIDTH}' height='{HEIGHT}' viewBox='0 0 {WIDTH} {HEIGHT}' \
         font-family='sans-serif' font-size='14'>\n<rect width='100%' height='100%' fill='white'/>\n{}</svg>\n",
        chart.svg
    )
}

/// The elements drawn so far, and the ranges of the two axes.
struct Chart {
    svg: String,
    times: Range<f64>,
    levels: Range<f64>,
}

impl Chart {
    /// Where a time and a level lie, in pixels.
    fn place(&self, (time, level): Point) -> Point {
        let share = |value: f64, range: &Range<f64>| (value - range.start) / (range.end - range.start);
        (LEFT + (RIGHT - LEFT) * share(time, &self.times), BOTTOM - (BOTTOM - TOP) * share(level, &self.levels))
    }

    fn axes(&mut self, title: &str) {
        for time in ticks(self.times.clone()) {
            let (x, _) = self.place((time, 0.0));
            self.line(&[(x, TOP), (x, BOTTOM)], GRID_COLOUR, 1);
            self.text((x, BOTTOM + LINE), "middle", "", &rounded(time, 4));
        }
        for level in ticks(self.levels.clone()) {
            let (_, y) = self.place((0.0, level));
            self.line(&[(LEFT, y), (RIGHT, y)], GRID_COLOUR, 1);
            self.text((LEFT - LINE / 2.0, y), "end", "", &rounded(level, 7));
        }
        self.line(&[(LEFT, TOP), (LEFT, BOTTOM), (RIGHT, BOTTOM)], "black", 1);
        self.text((WIDTH / 2.0, TOP / 2.0), "middle", " font-size='18'", title);
        self.text(((LEFT + RIGHT) / 2.0, BOTTOM + 2.0 * LINE), "middle", "", "seconds");
        self.text((-(TOP + BOTTOM) / 2.0, LINE), "middle", " transform='rotate(-90)'", "worst-case objective");
    }

    fn line(&mut self, pixels: &[Point], colour: &str, width: u32) {
        let points: String = pixels.iter().map(|(x, y)| format!("{x:.1},{y:.1} ")).collect();
        self.svg += &format!("<polyline points='{points}' fill='none' stroke='{colour}' stroke-width='{width}'/>\n");
    }

    fn mark(&mut self, (x, y): Point, colour: &str, radius: u32) {
        self.svg += &format!("<circle cx='{x:.1}' cy='{y:.1}' r='{radius}' fill='{colour}'/>\n");
    }

    fn text(&mut self, (x, y): Point, anchor: &str, attributes: &str, text: &str) {
        let text = text.replace('&', "&amp;").replace('<', "&lt;").replace('>', "&gt;");
        self.svg +=
            &format!("<text x='{x:.1}' y='{y:.1}' dy='0.35em' text-anchor='{anchor}'{attributes}>{text}</text>\n");
    }
}

/// Round values in `range`, a step of 1, 2 or 5 times a power of ten apart.
fn ticks(range: Range<f64>) -> impl Iterator<Item = f64> {
    let least = (range.end - range.start) / MAX_TICKS;
    let power = 10_f64.powf(least.log10().floor());
    let step =
        [1.0, 2.0, 5.0].map(|factor| factor * power).into_iter().find(|&step| step >= least).unwrap_or(10.0 * power);
    let first = (range.start / step).ceil();
    (0..=MAX_TICKS as u32)
        .map(move |count| (first + f64::from(count)) * step)
        .take_while(move |&tick| tick <= range.end)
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
