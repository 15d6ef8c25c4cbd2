//! JSON as other programs write it.

use super::{is_refused, reads};

const TWO: &str = "x,y\n1.0,2.0\n3.0,4.0\n";

fn feature(geometry: &str, properties: &str) -> String {
    format!(r#"{{"type":"Feature","properties":{properties},"geometry":{geometry}}}"#)
}

fn point(coordinates: &str) -> String {
    format!(r#"{{"type":"Point","coordinates":{coordinates}}}"#)
}

fn collection(features: &[String]) -> String {
    format!(
        r#"{{"type":"FeatureCollection","features":[{}],"bbox":[1,2,3,4]}}"#,
        features.join(",")
    )
}

#[test]
fn every_usual_form_gives_the_same_points() {
    let features = [feature(&point("[1,2]"), r#"{"X":9,"y":9}"#), feature(&point("[3,4]"), "null")];
    let several = r#"{"coordinates":[[1,2],[3,4]],"type":"MultiPoint"}"#;
    for json in [
        r#"[{"x":1,"y":2},{"y":4,"x":3}]"#,
        r#"[{"lat":"2","lng":"1"},{"lat":"4","lng":"3"}]"#,
        "{\"x\":1,\"y\":2}\n{\"x\":3,\"y\":4}\n",
        r#"{"name":"plot","points":[[1,2],[3,4]]}"#,
        r#"{"x":[1,3],"y":[2,4]}"#,
        r#"{"x":{"0":1,"1":3},"y":{"0":2,"1":4}}"#,
        r#"{"0":{"x":1,"y":2},"1":{"x":3,"y":4}}"#,
        r#"{"x":[1,3],"y":[2,4],"name":"plot"}"#,
        several,
        &feature(several, "{}"),
        &collection(&features),
        &features.join("\n"),
    ] {
        reads(json, "", TWO);
    }
}

#[test]
fn properties_are_columns() {
    let trees = collection(&[
        feature(&point("[1,2,5]"), r#"{"id":9007199254740993,"species":"oak"}"#),
        feature(&point("[3,4,6]"), r#"{"species":null,"note":"a, b"}"#),
    ]);
    let expected = "x,y,class\n1.0,2.0,oak\n3.0,4.0,unclassified\n";
    reads(&trees, "--columns x,y,class=species", expected);
    let expected =
        "x,y,z,id,species,note\n1.0,2.0,5.0,9007199254740993,oak,\n3.0,4.0,6.0,,,\"a, b\"\n";
    reads(&trees, "--keep", expected);
    let named = format!(r#"{{"type":"Feature","id":"t1","geometry":{}}}"#, point("[1,2]"));
    reads(&named, "--keep", "x,y,id\n1.0,2.0,t1\n");
}

#[test]
fn what_is_no_point_is_refused() {
    let line = r#"{"type":"LineString","coordinates":[[1,2],[3,4]]}"#;
    let late = format!(r#"[{}{{"x":1}}]"#, r#"{"x":1,"y":2},"#.repeat(300));
    for (json, cause) in [
        (
            &collection(&[feature(&point("[1,2]"), "{}"), feature(line, "{}")])[..],
            "point 2: a geometry of the type \"LineString\"",
        ),
        (&collection(&[feature("null", "{}")]), "point 1: has no geometry"),
        (&collection(&[]), "holds no points"),
        (r#"[{"x":1,"y":2},{"x":3,"y":null}]"#, "point 2: \"y\" is missing"),
        (&late, "point 301: \"y\" is missing"),
        (r#"[{"a":1,"b":2,"c":3}]"#, r#""a", "b", "c""#),
        (r#"[{"x":1,"y":2},[3,4]]"#, "has arrays among its objects"),
        (r#"{"p1":[1,2],"p2":[3,4]}"#, "whether p1, p2 are points or columns"),
        (r#"{"x":[1,3],"y":[2]}"#, "do not have the same rows"),
        (r#"{"columns":["y","x"],"data":[[2,1]]}"#, "names its columns apart"),
        (r#"{"data":[[2,1]],"columns":["y","x"]}"#, "names its columns apart"),
        (r#"[{"x":1,"y":2}"#, "is not valid JSON"),
    ] {
        is_refused(json, "", cause);
    }
}
