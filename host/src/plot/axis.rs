//! The scale of an axis, and its round ticks.

/// What an axis shows.
#[derive(Clone)]
pub(crate) struct Axis {
    pub(super) label: String,
    range: Option<[f64; 2]>,
    logarithmic: bool,
}

/// An axis whose range is settled. On a logarithmic one, it holds exponents.
#[derive(Clone, Copy)]
pub(super) struct Scale {
    range: [f64; 2],
    logarithmic: bool,
}

/// The smallest of 1, 2 or 5 times a power of ten that parts `span` into at most `most` steps.
fn round_step(span: f64, most: f64) -> f64 {
    let power = 10f64.powf((span / most).log10().floor());
    [1.0, 2.0, 5.0]
        .map(|digit| digit * power)
        .into_iter()
        .find(|step| span / step <= most)
        .unwrap_or(10.0 * power)
}

impl Axis {
    /// A linear axis that fits the data.
    pub(crate) fn new(label: impl Into<String>) -> Self {
        Self { label: label.into(), range: None, logarithmic: false }
    }

    /// Fixes the range. Data beyond it is cut off.
    pub(crate) fn range(self, low: f64, high: f64) -> Self {
        Self { range: Some([low, high]), ..self }
    }

    /// Makes it logarithmic. Values of 0 or less are cut off.
    pub(crate) fn logarithmic(self) -> Self {
        Self { logarithmic: true, ..self }
    }

    pub(super) fn fit(&self, values: impl Iterator<Item = f64>) -> Scale {
        let logarithmic = self.logarithmic;
        let warp = |value: f64| if logarithmic { value.log10() } else { value };
        let fitted = || {
            let finite = values.map(warp).filter(|value| value.is_finite());
            let (low, high) =
                finite.fold((f64::MAX, f64::MIN), |(low, high), v| (low.min(v), high.max(v)));
            let step = if logarithmic { 1.0 } else { round_step(high - low, 10.0) };
            let rounded = [(low / step + 1e-9).floor() * step, (high / step - 1e-9).ceil() * step];
            if low < high { rounded } else { [low - 1.0, low + 1.0] }
        };
        let [low, high] = self.range.map_or_else(fitted, |range| range.map(warp));
        let usable = low < high && (high - low).is_normal();
        Scale { range: if usable { [low, high] } else { [0.0, 1.0] }, logarithmic }
    }
}

impl Scale {
    /// Where `value` is, from 0 at the low end to 1 at the high end.
    pub(super) fn place(self, value: f64) -> f64 {
        let value = if self.logarithmic { value.max(f64::MIN_POSITIVE).log10() } else { value };
        (value - self.range[0]) / (self.range[1] - self.range[0])
    }

    /// The place and the label of each tick, for an axis `pixels` long. Labels that stand side by
    /// side need more room.
    pub(super) fn ticks(self, pixels: f64, side_by_side: bool) -> Vec<(f64, String)> {
        let ticks = self.at_most((pixels / 36.0).max(1.0));
        let longest = ticks.iter().map(|(_, label)| label.len()).max().unwrap_or(0) as f64;
        let room = 7.0 * longest + 12.0;
        if side_by_side && room > 36.0 { self.at_most((pixels / room).max(1.0)) } else { ticks }
    }

    fn at_most(self, most: f64) -> Vec<(f64, String)> {
        let [low, high] = self.range;
        let step = round_step(high - low, most).max(if self.logarithmic { 1.0 } else { 0.0 });
        let first = (low / step - 1e-9).ceil();
        let values = (0..=most as u32).map(|tick| (first + f64::from(tick)) * step + 0.0);
        let last_digit = (step.log10() + 1e-9).floor();
        let label = |value: f64| match (self.logarithmic, last_digit) {
            (true, _) if (-2.0..=4.0).contains(&value) => {
                format!("{:.*}", -value as usize, 10f64.powf(value))
            }
            (true, _) => format!("1e{value}"),
            (_, -5.0..=5.0) => format!("{value:.*}", -last_digit as usize),
            _ if value == 0.0 => "0".into(),
            _ => format!("{value:.*e}", (value.abs().log10().floor() - last_digit) as usize),
        };
        let within = values.filter(|&value| value <= high + 1e-9 * step);
        within.map(|value| ((value - low) / (high - low), label(value))).collect()
    }
}
