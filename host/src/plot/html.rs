//! A sheet as one HTML page, with its charts as inline SVG.

use base64::Engine;
use base64::engine::general_purpose::STANDARD;

use super::Sheet;
use super::chart::{Chart, SIZE};
use super::marks::{Anchor, Color, Mark};
use crate::Result;
use crate::files::markup::escape;

const STYLE: &str = "\
body{font:15px/1.45 system-ui,Helvetica,Arial,sans-serif;color:#222;background:#fff;\
max-width:1240px;margin:0 auto;padding:16px 20px}
h1{font-size:22px}h2{font-size:17px;margin-top:28px;border-bottom:1px solid #ddd}
h1,h2,li,p{overflow-wrap:anywhere}p{font-size:16px;max-width:60em}
.tables{display:flex;flex-wrap:wrap;align-items:flex-start;gap:16px 40px}
caption{text-align:left;font-weight:600;padding:2px 4px}
.scroll{overflow-x:auto}table{border-collapse:collapse;font-variant-numeric:tabular-nums}
th,td{padding:2px 10px;text-align:right;white-space:nowrap}
tr>:first-child{text-align:left;padding-left:4px}tr:nth-child(even){background:#f4f4f4}
ul{color:#555}
.charts{display:flex;flex-wrap:wrap;align-items:flex-start;gap:12px 0}
svg{max-width:100%;height:auto;font-family:Helvetica,Arial,sans-serif;fill:#222}
polyline{fill:none;stroke-linejoin:round}";

pub(super) fn page(sheet: &Sheet) -> Result<String> {
    let title = escape(&sheet.title);
    let mut page = format!(
        "<!DOCTYPE html>\n<html lang=\"en\">\n<head>\n<meta charset=\"utf-8\">\n\
         <meta name=\"viewport\" content=\"width=device-width, initial-scale=1\">\n\
         <title>{title}</title>\n<style>\n{STYLE}\n</style>\n</head>\n<body>\n<h1>{title}</h1>\n"
    );
    page.extend(sheet.findings.iter().map(|finding| format!("<p>{}</p>\n", escape(finding))));
    page += &format!("<div class=\"tables\">\n{}", table("", &sheet.table));
    page.extend(sheet.further_tables.iter().map(|own| table(&own.caption, &own.rows)));
    page += "</div>\n<ul>\n";
    page.extend(sheet.notes.iter().map(|note| format!("<li>{}</li>\n", escape(note))));
    page += "</ul>\n";
    for section in &sheet.sections {
        page += &format!("<h2>{}</h2>\n<div class=\"charts\">\n", escape(&section.heading));
        for chart in &section.charts {
            page += &svg(chart)?;
        }
        page += "</div>\n";
    }
    Ok(page + "</body>\n</html>\n")
}

fn table(caption: &str, rows: &[Vec<String>]) -> String {
    let mut table = "<div class=\"scroll\"><table>\n".to_owned();
    if !caption.is_empty() {
        table += &format!("<caption>{}</caption>\n", escape(caption));
    }
    for (index, row) in rows.iter().enumerate() {
        let tag = if index == 0 { "th" } else { "td" };
        let cells: String =
            row.iter().map(|cell| format!("<{tag}>{}</{tag}>", escape(cell))).collect();
        table += &format!("<tr>{cells}</tr>\n");
    }
    table + "</table></div>\n"
}

fn svg(chart: &Chart) -> Result<String> {
    let ((marks, height), width) = (chart.draw(), SIZE[0]);
    let elements: String = marks.iter().map(element).collect::<Result<_>>()?;
    Ok(format!(
        "<svg role=\"img\" aria-label=\"{}\" width=\"{width}\" height=\"{height:.0}\" \
         viewBox=\"0 0 {width} {height:.0}\">\n{elements}</svg>\n",
        escape(&chart.title)
    ))
}

fn element(mark: &Mark<'_>) -> Result<String> {
    let hex = |[red, green, blue]: &Color| format!("#{red:02x}{green:02x}{blue:02x}");
    Ok(match mark {
        Mark::Line { points, color, width } => {
            let points: Vec<_> = points.iter().map(|[x, y]| format!("{x:.1},{y:.1}")).collect();
            let (points, color) = (points.join(" "), hex(color));
            format!("<polyline points=\"{points}\" stroke=\"{color}\" stroke-width=\"{width}\"/>\n")
        }
        Mark::Area { edges: [low, high], color } => {
            let around = low.iter().chain(high.iter().rev());
            let points: Vec<_> = around.map(|[x, y]| format!("{x:.1},{y:.1}")).collect();
            format!("<polygon points=\"{}\" fill=\"{}\"/>\n", points.join(" "), hex(color))
        }
        Mark::Dot { at: [x, y], color, radius } => {
            format!(
                "<circle cx=\"{x:.1}\" cy=\"{y:.1}\" r=\"{radius}\" fill=\"{}\"/>\n",
                hex(color)
            )
        }
        Mark::Text { at: [x, y], text, size, anchor } => {
            let (anchor, turn) = match anchor {
                Anchor::Start => ("start", ""),
                Anchor::Middle => ("middle", ""),
                Anchor::End => ("end", ""),
                Anchor::Upright => ("middle", " rotate(-90)"),
            };
            format!(
                "<text transform=\"translate({x:.1} {y:.1}){turn}\" font-size=\"{size}\" \
                 text-anchor=\"{anchor}\">{}</text>\n",
                escape(text)
            )
        }
        Mark::Picture { corner: [x, y], size: [width, height], image } => {
            let mut png = Vec::new();
            image.write_png(&mut png)?;
            // A coarse picture shows bins, which should stay squares.
            let coarse = f64::from(image.size()[0]) < 0.5 * width;
            let style = if coarse { " style=\"image-rendering:pixelated\"" } else { "" };
            format!(
                "<image x=\"{x}\" y=\"{y}\" width=\"{width:.1}\" height=\"{height:.1}\"{style} \
                 href=\"data:image/png;base64,{}\"/>\n",
                STANDARD.encode(&png)
            )
        }
    })
}
