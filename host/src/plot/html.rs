//! A sheet as one HTML page, with its charts as inline SVG.

use super::Sheet;
use super::chart::{Chart, SIZE};
use super::marks::{Anchor, Color, Mark};
use crate::Result;
use crate::files::markup::escape;

const STYLE: &str = "\
body{font:15px/1.45 system-ui,Helvetica,Arial,sans-serif;color:#222;background:#fff;\
max-width:1240px;margin:0 auto;padding:16px 20px}
h1{font-size:22px}h2{font-size:17px;margin-top:28px;border-bottom:1px solid #ddd}
h1,h2,li{overflow-wrap:anywhere}
.scroll{overflow-x:auto}table{border-collapse:collapse;font-variant-numeric:tabular-nums}
th,td{padding:2px 14px;text-align:right;white-space:nowrap}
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
         <title>{title}</title>\n<style>\n{STYLE}\n</style>\n</head>\n<body>\n<h1>{title}</h1>\n\
         <div class=\"scroll\"><table>\n"
    );
    for (index, row) in sheet.table.iter().enumerate() {
        let tag = if index == 0 { "th" } else { "td" };
        let cells: Vec<_> =
            row.iter().map(|cell| format!("<{tag}>{}</{tag}>", escape(cell))).collect();
        page += &format!("<tr>{}</tr>\n", cells.concat());
    }
    page += "</table></div>\n<ul>\n";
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
                base64(&png)
            )
        }
    })
}

fn base64(bytes: &[u8]) -> String {
    const DIGITS: &[u8; 64] = b"ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz0123456789+/";
    let group = |chunk: &[u8]| {
        let bits = (0..3).fold(0, |bits, at| bits << 8 | usize::from(*chunk.get(at).unwrap_or(&0)));
        let digit = |at: usize| char::from(DIGITS[bits >> (18 - 6 * at) & 63]);
        [0, 1, 2, 3].map(|at| if at <= chunk.len() { digit(at) } else { '=' })
    };
    bytes.chunks(3).flat_map(group).collect()
}

#[cfg(test)]
mod tests {
    #[test]
    fn base64_matches_rfc_4648() {
        let encoded = ["foob", "fooba", "foobar"].map(|text| super::base64(text.as_bytes()));
        assert_eq!(encoded, ["Zm9vYg==", "Zm9vYmE=", "Zm9vYmFy"]);
    }
}
