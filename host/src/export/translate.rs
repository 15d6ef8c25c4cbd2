//! The translation of portable WGSL into GLSL and HLSL.
//!
//! Portable WGSL gives the type of every declaration, brackets its conditions, writes out every
//! component of a vector, and uses only the statements and words that this file knows. Then the
//! languages differ only in names and in the order of words. Anything else is an error in every
//! language, since it might compile and mean something else. naga could translate any WGSL, but its
//! output is unfit to read or to include, and needs functions that GLSL 3.30 lacks.

use super::ShaderLanguage;
use crate::{Error, Result};

/// The name of each type in WGSL, GLSL and HLSL. A GLSL texture holds its own sampler.
const TYPES: [[&str; 3]; 12] = [
    ["bool", "bool", "bool"],
    ["u32", "uint", "uint"],
    ["i32", "int", "int"],
    ["f32", "float", "float"],
    ["vec2u", "uvec2", "uint2"],
    ["vec4u", "uvec4", "uint4"],
    ["vec2i", "ivec2", "int2"],
    ["vec2f", "vec2", "float2"],
    ["vec3f", "vec3", "float3"],
    ["vec4f", "vec4", "float4"],
    ["texture_2d<f32>", "sampler2D", "Texture2D"],
    ["sampler", "", "SamplerState"],
];

/// The built-in functions whose names differ, in the same order.
const RENAMED_FUNCTIONS: [[&str; 3]; 2] = [["dpdx", "dFdx", "ddx"], ["dpdy", "dFdy", "ddy"]];

/// The built-in functions that have one name and one meaning in all three.
const FUNCTIONS: [&str; 9] =
    ["abs", "dot", "floor", "length", "max", "min", "normalize", "pow", "sqrt"];

/// What may stand between the words of an expression.
const PUNCTUATION: &str = "()[],.+-*/%&|^~!<>= \n";

/// A translation, or the text that has none.
type Translated<'a> = Result<String, &'a str>;

/// Portable WGSL in `language`.
pub(super) fn translate(source: &str, language: ShaderLanguage) -> Result<String> {
    let mut translator = Translator { language, variables: Vec::new(), samplers: Vec::new() };
    let (mut translation, mut rest) = (String::new(), source.trim_end());
    while !rest.is_empty() {
        let text;
        (text, rest) = split_statement(rest);
        let code = text.trim_start();
        let translated = translator.statement(code).map_err(|unknown| {
            Error::input("a shader's source", format!("{unknown:?} in {code:?} is not portable"))
        })?;
        translation += &text[..text.len() - code.len()];
        translation += language.choose([code, &translated, &translated]);
        translation.push('\n');
    }
    Ok(translation)
}

/// The first line, with the following ones for as long as a bracket is open, and the rest.
fn split_statement(source: &str) -> (&str, &str) {
    let is_comment = source.trim_start_matches(' ').starts_with("//");
    let mut open_brackets = 0;
    let is_end = |c: char| {
        open_brackets += i32::from(c == '(') - i32::from(c == ')');
        c == '\n' && (is_comment || open_brackets <= 0)
    };
    source.split_once(is_end).unwrap_or((source, ""))
}

/// The names that the present function has declared.
struct Translator<'a> {
    language: ShaderLanguage,
    variables: Vec<&'a str>,
    samplers: Vec<&'a str>,
}

impl<'a> Translator<'a> {
    fn statement(&mut self, code: &'a str) -> Translated<'a> {
        let between = |start, end| code.strip_prefix(start)?.strip_suffix(end);
        if matches!(code, "" | "}" | "} else {") || code.starts_with("//") {
            Ok(code.into())
        } else if let Some(signature) = between("fn ", " {") {
            Ok(format!("{} {{", self.signature(signature)?))
        } else if let Some(constant) = between("const ", ";") {
            let (name, kind, value) = split_declaration(constant)?;
            let keyword = self.language.choose(["const", "const", "static const"]);
            let (kind, name) = (self.kind(kind)?, global(name)?);
            Ok(format!("{keyword} {kind} {name} = {};", self.expression(value)?))
        } else if let Some(variable) = between("let ", ";").or(between("var ", ";")) {
            Ok(format!("{};", self.variable(variable)?))
        } else if let Some(header) = between("for (var ", ") {") {
            let [start, test, step] = header.split("; ").collect::<Vec<_>>()[..] else {
                return Err(header);
            };
            let (start, test) = (self.variable(start)?, self.expression(test)?);
            Ok(format!("for ({start}; {test}; {}) {{", self.assignment(step)?))
        } else if let Some(condition) = between("if (", ") {") {
            Ok(format!("if ({}) {{", self.expression(condition)?))
        } else if let Some(value) = between("return ", ";") {
            Ok(format!("return {};", self.expression(value)?))
        } else {
            Ok(format!("{};", self.assignment(code.strip_suffix(';').ok_or(code)?)?))
        }
    }

    fn signature(&mut self, code: &'a str) -> Translated<'a> {
        let (name, rest) = code.split_once('(').ok_or(code)?;
        let (parameters, result) = rest.split_once(") -> ").ok_or(rest)?;
        self.variables.clear();
        self.samplers.clear();
        let mut translated = Vec::new();
        for parameter in parameters.split(", ") {
            let (name, kind) = parameter.split_once(": ").ok_or(parameter)?;
            if kind == "sampler" && self.language == ShaderLanguage::Glsl {
                self.samplers.push(name);
            } else {
                translated.push(self.declare(name, kind)?);
            }
        }
        Ok(format!("{} {}({})", self.kind(result)?, global(name)?, translated.join(", ")))
    }

    fn variable(&mut self, code: &'a str) -> Translated<'a> {
        let (name, kind, value) = split_declaration(code)?;
        let value = self.expression(value)?;
        Ok(format!("{} = {value}", self.declare(name, kind)?))
    }

    fn declare(&mut self, name: &'a str, kind: &'a str) -> Translated<'a> {
        self.variables.push(name);
        Ok(format!("{} {}", self.kind(kind)?, self.expression(name)?))
    }

    fn assignment(&self, code: &'a str) -> Translated<'a> {
        match code.split(' ').nth(1) {
            Some("=" | "+=" | "-=" | "*=" | "/=" | "^=" | "|=" | "&=" | "<<=" | ">>=") => {
                self.expression(code)
            }
            _ => Err(code),
        }
    }

    fn kind(&self, name: &'a str) -> Result<&'static str, &'a str> {
        TYPES
            .into_iter()
            .find(|names| names[0] == name)
            .map(|n| self.language.choose(n))
            .ok_or(name)
    }

    fn expression(&self, mut code: &'a str) -> Translated<'a> {
        let mut translation = String::new();
        while let Some(first) = code.chars().next() {
            let is_number = first.is_ascii_digit();
            let ends_word = |c: char| !(c.is_alphanumeric() || c == '_' || is_number && c == '.');
            let token;
            (token, code) = code.split_at(code.find(ends_word).unwrap_or(code.len()));
            if token.is_empty() {
                code = code.strip_prefix(|c| PUNCTUATION.contains(c)).ok_or(code)?;
                translation.push(first);
            } else if self.samplers.contains(&token) {
                translation.truncate(translation.strip_suffix(", ").ok_or(token)?.len());
            } else if translation.ends_with('.') {
                translation +=
                    token.chars().all(|c| "xyzw".contains(c)).then_some(token).ok_or(token)?;
            } else if is_number {
                translation += is_portable_number(token).then_some(token).ok_or(token)?;
            } else {
                translation += &self.word(token)?;
            }
        }
        Ok(translation)
    }

    fn word(&self, word: &'a str) -> Translated<'a> {
        if self.variables.contains(&word) {
            // Godot refuses a variable that has the name of one of the user's uniforms.
            Ok(format!("{word}{}", self.language.choose(["", "_", ""])))
        } else if let Some(names) = RENAMED_FUNCTIONS.into_iter().find(|names| names[0] == word) {
            Ok(self.language.choose(names).into())
        } else if FUNCTIONS.contains(&word) {
            Ok(word.into())
        } else {
            self.kind(word).or(global(word)).map(String::from)
        }
    }
}

/// The name, the type and the value.
fn split_declaration(code: &str) -> Result<(&str, &str, &str), &str> {
    let (declared, value) = code.split_once(" = ").ok_or(code)?;
    let (name, kind) = declared.split_once(": ").ok_or(declared)?;
    Ok((name, kind, value))
}

/// The name of a function or a constant, which must be one that the user's prefix goes into.
fn global(name: &str) -> Result<&str, &str> {
    (name.starts_with("bluetile_") || name.starts_with("BLUETILE_")).then_some(name).ok_or(name)
}

/// Whether it is written like `12`, `12u`, `0xcu` or `12.0`.
fn is_portable_number(number: &str) -> bool {
    let is_digits = |text: &str, radix| !text.is_empty() && text.chars().all(|c| c.is_digit(radix));
    match (number.strip_prefix("0x"), number.split_once('.')) {
        (Some(hex), _) => hex.strip_suffix('u').is_some_and(|digits| is_digits(digits, 16)),
        (None, Some((whole, fraction))) => is_digits(whole, 10) && is_digits(fraction, 10),
        (None, None) => is_digits(number.strip_suffix('u').unwrap_or(number), 10),
    }
}

#[cfg(test)]
mod tests {
    use super::ShaderLanguage::{Glsl, Hlsl, Wgsl};
    use super::translate;

    #[test]
    fn each_language_gets_its_own_words() {
        let wgsl = "// A `seed` (or two.\n\
            fn bluetile_f(map: texture_2d<f32>, filter: sampler, x: vec2f) -> f32 {\n  \
              let y: vec2f = bluetile_g(\n    map, filter, dpdx(x.yx)\n  );\n  \
              return y.x + 0.5;\n\
            }\n";
        assert_eq!(translate(wgsl, Wgsl).unwrap(), wgsl);
        let glsl = "// A `seed` (or two.\n\
            float bluetile_f(sampler2D map_, vec2 x_) {\n  \
              vec2 y_ = bluetile_g(\n    map_, dFdx(x_.yx)\n  );\n  \
              return y_.x + 0.5;\n\
            }\n";
        assert_eq!(translate(wgsl, Glsl).unwrap(), glsl);
        let hlsl = "// A `seed` (or two.\n\
            float bluetile_f(Texture2D map, SamplerState filter, float2 x) {\n  \
              float2 y = bluetile_g(\n    map, filter, ddx(x.yx)\n  );\n  \
              return y.x + 0.5;\n\
            }\n";
        assert_eq!(translate(wgsl, Hlsl).unwrap(), hlsl);
    }

    #[test]
    fn what_is_not_portable_is_an_error_that_names_it() {
        for (line, unknown) in [
            ("let b = a;", "b"),
            ("let b: vec3i = a;", "vec3i"),
            ("if a > 0u {", "if a > 0u {"),
            ("loop {", "loop {"),
            ("a++;", "a++"),
            ("b = a;", "b"),
            ("return select(a, 1u, a > 2u);", "select"),
            ("return a + 1i;", "1i"),
            ("return a.rgb;", "rgb"),
            ("a = 1u; a = 2u;", "; a = 2u"),
            ("return bluetile_g(a,", "return bluetile_g(a,\\n}"),
            ("fn helper(a: u32) -> u32 {", "helper"),
        ] {
            let source = format!("fn bluetile_f(a: u32) -> u32 {{\n    {line}\n}}");
            for language in [Wgsl, Glsl, Hlsl] {
                let message = translate(&source, language).unwrap_err().to_string();
                assert!(message.contains(&format!("\"{unknown}\" in")), "{message}");
            }
        }
    }
}
