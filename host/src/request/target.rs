//! The pair correlation or the spectrum that settings describe.

use super::refuse;
use crate::analyze::Curve;
use crate::synth::{Correlation, ExampleOptions, Spectrum};
use crate::{Error, PointSet, Progress, Result};

/// The spectrum that `text` names, with any settings. Only an image has a `range`.
pub fn named_spectrum(text: &str, range: Option<f64>) -> Result<Spectrum> {
    if range.is_some() {
        return refuse(&format!(
            "the spectrum {text:?} is no image, so it has its own frequencies; leave out \
             `image_range`"
        ));
    }
    text.parse()
}

/// The settings of a target for synthesis.
#[derive(Debug, Default)]
pub struct TargetRequest {
    /// The name of each input, and its sets.
    pub examples: Vec<(String, Vec<PointSet>)>,
    /// The name of each input, and its pair correlation.
    pub curves: Vec<(String, Curve)>,
    pub pcf_spacing: Option<f64>,
    pub blend: Option<f64>,
    pub kernel: Option<f64>,
    pub range: Option<f64>,
    pub example_torus: bool,
    pub directional: bool,
    pub even: bool,
}

impl TargetRequest {
    /// Which of the `outlines`, given once or once for each of so many `examples`, belongs to each.
    pub fn outline_of_each<'a, T>(
        setting: &str,
        outlines: &'a [T],
        examples: usize,
    ) -> Result<Vec<Option<&'a T>>> {
        if ![0, 1, examples].contains(&outlines.len()) {
            return refuse(&format!("give `{setting}` once, or once for each example"));
        }
        Ok((0..examples).map(|index| outlines.get(index).or(outlines.first())).collect())
    }

    /// Refuses the settings if they do not go with so many `examples` and `curves`.
    pub fn check(&self, examples: usize, curves: usize) -> Result<()> {
        match self.blend {
            Some(_) if examples + curves != 2 => {
                refuse("`blend` takes exactly two examples or curves")
            }
            None if curves > 0 && examples + curves > 1 => {
                refuse("a curve can only be blended with one other target; give `blend = 0.5`")
            }
            _ if self.pcf_spacing.is_some_and(|spacing| !(1e-100..1e100).contains(&spacing)) => {
                refuse("`pcf_spacing` must be a length above 0")
            }
            _ => Ok(()),
        }
    }

    /// The target.
    pub fn correlation(&self, progress: &dyn Progress) -> Result<Correlation> {
        self.check(self.examples.len(), self.curves.len())?;
        let mut curves = self.curves.iter().map(|(name, curve)| self.follow(name, curve, progress));
        let target = match self.blend {
            None => curves.next().unwrap_or_else(|| self.learn(&self.examples, progress))?,
            Some(share) => {
                let learnt = self.examples.chunks(1).map(|one| self.learn(one, progress));
                let two: Vec<_> = learnt.chain(curves).collect::<Result<_>>()?;
                two[0].blend(&two[1], share, progress)?
            }
        };
        Ok(if self.even { target.levelled() } else { target })
    }

    fn learn(
        &self,
        inputs: &[(String, Vec<PointSet>)],
        progress: &dyn Progress,
    ) -> Result<Correlation> {
        let usual = ExampleOptions::default();
        let options = ExampleOptions {
            boundary: if self.example_torus { crate::Boundary::Torus } else { usual.boundary },
            kernel: self.kernel.unwrap_or(usual.kernel),
            range: self.range.unwrap_or(usual.range),
            directional: self.directional,
        };
        let sets: Vec<_> = inputs.iter().flat_map(|(_, sets)| sets).cloned().collect();
        let target = Correlation::from_examples(&sets, &options, progress);
        if let ([_], [(name, _)]) = (&sets[..], inputs) { blame(target, name) } else { target }
    }

    fn follow(&self, name: &str, curve: &Curve, progress: &dyn Progress) -> Result<Correlation> {
        // These have the columns of a pair correlation, and only their names tell them from one.
        let file = name.rsplit(['/', '\\']).next().unwrap_or(name);
        if ["ripley_k", "irregularity_curve"].iter().any(|other| file.starts_with(other)) {
            progress.note(&format!(
                "{name} is read as a pair correlation, which analyze calls pcf.csv"
            ));
        }
        // Only `analyze` writes the unit into a file, and its curves are estimates.
        let typed = curve.unit == 1.0;
        if !typed && self.pcf_spacing.is_some() {
            progress.note(&format!(
                "{name} states its own spacing, so `pcf_spacing` does not apply to it"
            ));
        }
        let usual = if typed { 0.0 } else { ExampleOptions::default().kernel };
        let kernel = Some(self.kernel.unwrap_or(usual)).filter(|&kernel| kernel != 0.0);
        let spacing = if typed { self.pcf_spacing } else { Some(curve.unit) };
        let curve = Curve { unit: spacing.unwrap_or(1.0), ..curve.clone() };
        let target = Correlation::from_knots(&Vec::from_iter(curve.natural()), kernel);
        let target = blame(target.map_err(with_way_to_other_units), name)?;
        if let Some(spacing) = spacing { target.with_spacing(spacing) } else { Ok(target) }
    }
}

fn with_way_to_other_units(error: Error) -> Error {
    match error {
        Error::Input { name, cause, .. } if cause.contains("other units") => {
            Error::input(name, cause + ", as `pcf_spacing` does")
        }
        other => other,
    }
}

/// Puts the input's name into a complaint about its content.
fn blame<T>(result: Result<T>, name: &str) -> Result<T> {
    result.map_err(|error| match error {
        Error::Input { cause, .. } => Error::input(name, cause),
        other => other,
    })
}
