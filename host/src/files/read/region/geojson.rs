//! The polygons of GeoJSON (RFC 7946): a geometry, a feature or a collection of either.

use serde_json::Value;

use super::Coordinates;
use crate::Progress;
use crate::domain::Ring;

/// How the `crs` of older files ends if it is longitude and latitude: WGS 84, NAD 83 and ETRS 89.
const IN_DEGREES: [&str; 4] = ["CRS84", ":4326", ":4269", ":4258"];

pub(super) fn polygons(
    text: &str,
    name: &str,
    progress: &dyn Progress,
) -> Result<(Vec<Vec<Ring>>, Option<Coordinates>), String> {
    let (mut polygons, mut others, mut coordinates) = (Vec::new(), 0, Coordinates::Degrees);
    for root in serde_json::Deserializer::from_slice(text.as_bytes()).into_iter::<Value>() {
        let root = root.map_err(|error| format!("is damaged or cut short: {error}"))?;
        let system = root["crs"]["properties"]["name"].as_str();
        if system.is_some_and(|system| !IN_DEGREES.iter().any(|end| system.ends_with(end))) {
            coordinates = Coordinates::Planar;
        }
        gather(&root, &mut polygons, &mut others)?;
    }
    if others > 0 && !polygons.is_empty() {
        progress
            .note(&format!("{name}: {others} of its geometries are no polygons, and are left out"));
    }
    Ok((polygons, Some(coordinates)))
}

fn list(value: &Value) -> Result<&[Value], String> {
    value.as_array().map(Vec::as_slice).ok_or_else(|| "is no GeoJSON: a list is missing".into())
}

fn polygon(rings: &Value) -> Result<Vec<Ring>, String> {
    let vertex = |position: &Value| {
        let pair = position[0].as_f64().zip(position[1].as_f64());
        pair.map(Into::into).ok_or_else(|| "a vertex of a polygon is no pair of numbers".to_owned())
    };
    list(rings)?.iter().map(|ring| list(ring)?.iter().map(vertex).collect()).collect()
}

fn gather(object: &Value, polygons: &mut Vec<Vec<Ring>>, others: &mut usize) -> Result<(), String> {
    let members = match object["type"].as_str() {
        Some("FeatureCollection") => list(&object["features"])?,
        Some("GeometryCollection") => list(&object["geometries"])?,
        Some("Feature") => std::slice::from_ref(&object["geometry"]),
        Some("Polygon") => {
            return polygon(&object["coordinates"]).map(|rings| polygons.push(rings));
        }
        Some("MultiPolygon") => {
            let mut parts = list(&object["coordinates"])?.iter();
            return parts.try_for_each(|part| polygon(part).map(|rings| polygons.push(rings)));
        }
        _ => {
            *others += 1;
            &[]
        }
    };
    members.iter().try_for_each(|member| gather(member, polygons, others))
}
