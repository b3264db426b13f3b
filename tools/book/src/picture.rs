//! The results and what each uses, as a picture in which each box is a link, and as a list.

use crate::dependencies::ProvedResult;
use crate::entry_page::raw;
use layout::core::base::Orientation::TopToBottom;
use layout::core::format::{ClipHandle, RenderBackend};
use layout::core::geometry::Point;
use layout::core::style::StyleAttr;
use layout::std_shapes::shapes::{Arrow, Element, ShapeKind};
use layout::topo::layout::VisualGraph;
use maud::{Markup, html};

const BOX: Point = Point { x: 116.0, y: 54.0 };
const LETTERS_IN_A_LINE: usize = 15;
const LINE_HEIGHT: f64 = 15.0;

pub fn page(results: &[ProvedResult]) -> String {
    let link = |result: &ProvedResult| format!("[{}]({})", result.title, result.address);
    let rows = results.iter().map(|result| {
        let used = Vec::from_iter(result.uses.iter().map(|at| link(&results[*at])));
        format!("| {} | {} |\n", link(result), used.join(", "))
    });
    format!(
        "# How the theorems depend on each other\n\n\
         An arrow leads from a result to one whose proof uses it. The paper's own results are shaded, and each box is a link.\n\n\
         {}\n\n\
         The arrows are read from the names in the Coq's proof scripts, so a lemma that only a hint supplies is not seen. \
         One that follows from two others is left out, and so is one between two groups of lemmas that each use the other.\n\n\
         | result | uses |\n| --- | --- |\n{}",
        raw(picture(results)),
        String::from_iter(rows)
    )
}

fn picture(results: &[ProvedResult]) -> Markup {
    let mut graph = VisualGraph::new(TopToBottom);
    let is_drawn =
        |at: &usize| !results[*at].uses.is_empty() || results.iter().any(|it| it.uses.contains(at));
    let nodes =
        std::collections::BTreeMap::from_iter((0..results.len()).filter(is_drawn).map(|at| {
            let shape = ShapeKind::new_box(&at.to_string());
            (at, graph.add_node(Element::create(shape, StyleAttr::simple(), TopToBottom, BOX)))
        }));
    for (at, node) in &nodes {
        results[*at]
            .uses
            .iter()
            .for_each(|used| graph.add_edge(Arrow::simple(""), nodes[used], *node));
    }
    let mut canvas = Canvas::default();
    graph.do_it(false, false, false, &mut canvas);
    let extent = |of: fn(&Point) -> f64, size: f64| {
        let all = || canvas.boxes.iter().map(|it| &it.1).chain(&canvas.bends).map(of);
        let least = all().fold(f64::MAX, f64::min);
        (least - size / 2.0 - 4.0, all().fold(0.0, f64::max) - least + size + 8.0)
    };
    let ((left, width), (top, height)) = (extent(|it| it.x, BOX.x), extent(|it| it.y, BOX.y));
    html! {
        div.picture {
            svg viewBox=(format!("{left:.0} {top:.0} {width:.0} {height:.0}")) aria-label="The results and what each uses" {
                marker #head viewBox="0 0 10 10" refX="9" refY="5" markerWidth="7" markerHeight="7" orient="auto" {
                    polygon points="0,0 10,5 0,10" {}
                }
                @for curve in &canvas.curves { path d=(curve) marker-end="url(#head)" {} }
                @for (at, centre) in &canvas.boxes { (node(&results[*at], *centre)) }
            }
        }
    }
}

fn node(result: &ProvedResult, centre: Point) -> Markup {
    let mut lines = Vec::<String>::new();
    for word in result.title.split(' ') {
        match lines.last_mut() {
            Some(line) if line.len() + word.len() < LETTERS_IN_A_LINE => {
                *line += &format!(" {word}")
            }
            _ => lines.push(word.into()),
        }
    }
    let top = centre.y - LINE_HEIGHT * (lines.len() - 1) as f64 / 2.0;
    let target =
        format!("..{}", result.address.replace("README.md", "index.md").replace(".md", ".html"));
    html! {
        a.paper[result.is_in_the_paper] href=(target) aria-label=(result.title) {
            rect x=(centre.x - BOX.x / 2.0) y=(centre.y - BOX.y / 2.0) width=(BOX.x) height=(BOX.y) rx="7" {}
            @for (number, line) in lines.iter().enumerate() {
                text x=(centre.x) y=(top + LINE_HEIGHT * number as f64) { (line) }
            }
        }
    }
}

/// Takes down where the layout puts things. A box's text is the position of its result.
#[derive(Default)]
struct Canvas {
    boxes: Vec<(usize, Point)>,
    curves: Vec<String>,
    bends: Vec<Point>,
}

impl RenderBackend for Canvas {
    fn draw_text(&mut self, centre: Point, text: &str, _: &StyleAttr) {
        self.boxes.extend(text.parse().map(|at| (at, centre)));
    }

    fn draw_arrow(
        &mut self,
        path: &[(Point, Point)],
        _: bool,
        _: (bool, bool),
        _: &StyleAttr,
        _: Option<String>,
        _: &str,
    ) {
        let piece = |(at, (a, b)): (usize, &(Point, Point))| {
            let (a, b) = (format!("{:.0} {:.0}", a.x, a.y), format!("{:.0} {:.0}", b.x, b.y));
            match at {
                0 => format!("M {a} C {b} "),
                1 => format!("{a} {b} "),
                _ => format!("S {a} {b} "),
            }
        };
        self.curves.push(path.iter().enumerate().map(piece).collect());
        self.bends.extend(path.iter().skip(1).map(|(_, end)| *end));
    }

    fn draw_rect(
        &mut self,
        _: Point,
        _: Point,
        _: &StyleAttr,
        _: Option<String>,
        _: Option<ClipHandle>,
    ) {
    }

    fn draw_line(&mut self, _: Point, _: Point, _: &StyleAttr, _: Option<String>) {}

    fn draw_circle(&mut self, _: Point, _: Point, _: &StyleAttr, _: Option<String>) {}

    fn create_clip(&mut self, _: Point, _: Point, _: usize) -> ClipHandle {
        0
    }
}
