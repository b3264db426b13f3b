//! The page builder. Text can enter an [`Html`] only by being escaped.

/// A piece of a page. Join pieces with `+`, `+=` or `collect`.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Html(String);

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Tone {
    Good,
    Bad,
    Unsure,
    Quiet,
}

impl Html {
    /// Plain text. Terminal colours are dropped.
    pub fn text(text: impl AsRef<str>) -> Self {
        let mut escaped = String::new();
        for c in anstream::adapter::strip_str(text.as_ref()).flat_map(str::chars) {
            match c {
                '&' => escaped.push_str("&amp;"),
                '<' => escaped.push_str("&lt;"),
                '>' => escaped.push_str("&gt;"),
                '"' => escaped.push_str("&quot;"),
                _ => escaped.push(c),
            }
        }
        Self(escaped)
    }

    /// Text in which backticks enclose code, as in the command's messages.
    pub fn prose(text: impl AsRef<str>) -> Self {
        let text = text.as_ref();
        if text.matches('`').count() % 2 == 1 {
            return Self::text(text);
        }
        let piece =
            |(index, text)| if index % 2 == 0 { Self::text(text) } else { Self::code(text) };
        text.split('`').enumerate().map(piece).collect()
    }

    pub fn code(text: impl AsRef<str>) -> Self {
        Self::text(text).within("code")
    }

    /// Lines that keep their layout.
    pub fn listing(text: impl AsRef<str>) -> Self {
        Self::text(text).within("pre")
    }

    /// A word in colour, such as a verdict.
    pub fn badge(tone: Tone, text: impl AsRef<str>) -> Self {
        let class = match tone {
            Tone::Good => "badge good",
            Tone::Bad => "badge bad",
            Tone::Unsure => "badge unsure",
            Tone::Quiet => "badge",
        };
        Self::text(text).classed("span", class)
    }

    /// A paragraph that stands out, to say that something is cut.
    pub fn note(text: impl AsRef<str>) -> Self {
        Self::prose(text).classed("p", "note")
    }

    pub fn paragraph(self) -> Self {
        self.within("p")
    }

    pub fn heading(self) -> Self {
        self.within("h2")
    }

    pub fn subheading(self) -> Self {
        self.within("h3")
    }

    pub fn list(items: impl IntoIterator<Item = Self>) -> Self {
        items.into_iter().map(|item| item.within("li")).collect::<Self>().within("ul")
    }

    pub fn table<Row: IntoIterator<Item = Self>>(
        headings: &[&str],
        rows: impl IntoIterator<Item = Row>,
    ) -> Self {
        Self::table_of(headings, rows.into_iter().map(|row| Self::row(row, "")).collect())
    }

    pub(super) fn table_of(headings: &[&str], rows: Self) -> Self {
        let head: Self = headings.iter().map(|text| Self::text(text).within("th")).collect();
        let table = head.within("tr").within("thead") + rows.within("tbody");
        table.within("table").classed("div", "wide")
    }

    pub(super) fn row(cells: impl IntoIterator<Item = Self>, class: &str) -> Self {
        cells.into_iter().map(|cell| cell.within("td")).collect::<Self>().classed("tr", class)
    }

    /// A section that a click on its summary folds and unfolds.
    pub fn fold(summary: Self, body: Self, is_open: bool) -> Self {
        let attributes: &[_] = if is_open { &[("open", "")] } else { &[] };
        (summary.within("summary") + body).element("details", attributes)
    }

    pub(super) fn within(self, tag: &'static str) -> Self {
        self.element(tag, &[])
    }

    pub(super) fn classed(self, tag: &'static str, class: &str) -> Self {
        if class.is_empty() { self.within(tag) } else { self.element(tag, &[("class", class)]) }
    }

    pub(super) fn element(self, tag: &'static str, attributes: &[(&'static str, &str)]) -> Self {
        let attribute =
            |(name, value): &(&str, &str)| format!(" {name}=\"{}\"", Self::text(value).0);
        let attributes: String = attributes.iter().map(attribute).collect();
        Self(format!("<{tag}{attributes}>{}</{tag}>", self.0))
    }
}

impl std::ops::AddAssign for Html {
    fn add_assign(&mut self, more: Self) {
        self.0 += &more.0;
    }
}

impl std::ops::Add for Html {
    type Output = Self;

    fn add(mut self, more: Self) -> Self {
        self += more;
        self
    }
}

impl FromIterator<Self> for Html {
    fn from_iter<I: IntoIterator<Item = Self>>(pieces: I) -> Self {
        Self(pieces.into_iter().map(|piece| piece.0).collect())
    }
}

/// A whole document, headed by its title. It needs no other file, and may fetch none.
pub fn page(title: &str, body: Html) -> String {
    let (Html(title), Html(body)) = (Html::text(title), body);
    let (style, script) = (include_str!("page.css"), include_str!("page.js"));
    format!(
        r#"<!DOCTYPE html>
<html lang="en">
<head>
<meta charset="utf-8">
<meta name="viewport" content="width=device-width, initial-scale=1">
<meta http-equiv="Content-Security-Policy" content="default-src 'none'; style-src 'unsafe-inline'; script-src 'unsafe-inline'">
<title>{title}</title>
<style>
{style}</style>
</head>
<body>
<h1>{title}</h1>
{body}
<script>
{script}</script>
</body>
</html>
"#
    )
}
