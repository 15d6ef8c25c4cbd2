//! Reading meshes.

use base64::Engine;
use bluetile::files::{Input, ReadOptions, read_mesh, read_points};
use bluetile::{Mesh, Result, Silent};

use super::meshes::{CUBE, cube};
use super::*;
use crate::common::Scratch;

fn read(name: &str, bytes: &[u8]) -> Result<Mesh> {
    read_mesh(Input::new(name, bytes), &Silent)
}

fn corners(mesh: &Mesh) -> Vec<Point> {
    mesh.triangles().as_flattened().iter().map(|&vertex| mesh.vertices()[vertex as usize]).collect()
}

fn floats(points: &[Point]) -> Vec<u8> {
    points.as_flattened().iter().flat_map(|&at| (at as f32).to_le_bytes()).collect()
}

fn binary_stl() -> Vec<u8> {
    let faces = corners(&cube())
        .chunks(3)
        .map(|face| [&[0; 12][..], &floats(face), &[0; 2]].concat())
        .collect::<Vec<_>>();
    [
        format!("{:80}", "solid, as some exporters write").as_bytes(),
        &12u32.to_le_bytes(),
        &faces.concat(),
    ]
    .concat()
}

fn text_stl() -> Vec<u8> {
    let vertex = |[x, y, z]: &Point| format!("  vertex {x:e} {y} {z}\r\n");
    let face = |face: &[Point]| {
        format!(
            "facet normal 0 0 0\n outer loop\n{} endloop\nendfacet\n",
            String::from_iter(face.iter().map(vertex))
        )
    };
    format!("solid vertex\n{}endsolid\n", String::from_iter(corners(&cube()).chunks(3).map(face)))
        .into()
}

fn ply(format: &str) -> Vec<u8> {
    let header = "element vertex 8\nproperty float x\nproperty float y\nproperty float z\nelement face 12\nproperty list uchar int vertex_indices\nend_header";
    let mut bytes = format!("ply\nformat {format} 1.0\ncomment a cube\n{header}\n").into_bytes();
    let mut push = |text: String, mut binary: Vec<u8>| {
        if format == "binary_big_endian" {
            binary.reverse();
        }
        bytes.extend(if format == "ascii" { (text + "\n").into_bytes() } else { binary });
    };
    cube()
        .vertices()
        .as_flattened()
        .iter()
        .for_each(|&at| push(at.to_string(), (at as f32).to_le_bytes().into()));
    for triangle in cube().triangles() {
        push("3".into(), vec![3]);
        triangle.iter().for_each(|index| push(index.to_string(), index.to_le_bytes().into()));
    }
    bytes
}

fn buffer() -> Vec<u8> {
    let indices = cube()
        .triangles()
        .as_flattened()
        .iter()
        .flat_map(|&index| (index as u16).to_le_bytes())
        .collect();
    [floats(cube().vertices()), indices].concat()
}

fn gltf(nodes: &str, uri: &str) -> String {
    format!(
        r#"{{"asset":{{"version":"2.0"}},"scenes":[{{"nodes":[0]}}],"nodes":[{nodes}],
"meshes":[{{"primitives":[{{"attributes":{{"POSITION":0}},"indices":1}}]}}],"buffers":[{{{uri}"byteLength":168}}],
"bufferViews":[{{"buffer":0,"byteLength":96}},{{"buffer":0,"byteOffset":96,"byteLength":72}}],
"accessors":[{{"bufferView":0,"componentType":5126,"count":8,"type":"VEC3"}},
{{"bufferView":1,"componentType":5123,"count":36,"type":"SCALAR"}}]}}"#
    )
}

fn embedded(nodes: &str) -> String {
    let data = base64::engine::general_purpose::STANDARD.encode(buffer());
    gltf(nodes, &format!(r#""uri":"data:application/octet-stream;base64,{data}","#))
}

const ONE_NODE: &str = r#"{"mesh":0}"#;

fn glb() -> Vec<u8> {
    let json = format!("{:600}", gltf(ONE_NODE, ""));
    let word = |number: usize| (number as u32).to_le_bytes();
    [
        b"glTF",
        &word(2),
        &word(28 + 600 + 168),
        &word(600),
        b"JSON",
        json.as_bytes(),
        &word(168),
        b"BIN\0",
        &buffer()[..],
    ]
    .concat()
}

fn files() -> [(&'static str, Vec<u8>); 8] {
    [
        ("cube.obj", CUBE.into()),
        ("binary.stl", binary_stl()),
        ("text.stl", text_stl()),
        ("text.ply", ply("ascii")),
        ("little.ply", ply("binary_little_endian")),
        ("big.ply", ply("binary_big_endian")),
        ("cube.gltf", embedded(ONE_NODE).into()),
        ("cube.glb", glb()),
    ]
}

#[test]
fn every_format_gives_the_same_faces_with_or_without_its_name() {
    assert_eq!(cube().area(), 6.0);
    for (name, bytes) in files() {
        for name in [name, "standard input"] {
            assert_eq!(corners(&read(name, &bytes).unwrap()), corners(&cube()), "{name}");
        }
    }
}

#[test]
fn a_concave_face_keeps_its_shape() {
    let ell = "v 2 1 0\nv 1 1 0\nv 1 2 0\nv 0 2 0\nv 0 0 0\nv 2 0 0\nf -6 -5 -4 \\\n -3 -2 -1\n";
    let mesh = read("ell.obj", ell.as_bytes()).unwrap();
    assert_eq!((mesh.area(), mesh.triangles().len()), (3.0, 4));
}

#[test]
fn nodes_place_their_meshes() {
    // Mirrored and doubled in x, turned a quarter about z, and then moved by the parent.
    let nodes = r#"{"matrix":[1,0,0,0,0,1,0,0,0,0,1,0,10,20,30,1],"children":[1]},
        {"mesh":0,"scale":[-2,1,1],"rotation":[0,0,0.7071067811865476,0.7071067811865476]}"#;
    let mesh = read("moved.gltf", embedded(nodes).as_bytes()).unwrap();
    for (found, [x, y, z]) in mesh.vertices().iter().zip(cube().vertices()) {
        assert!(
            found
                .iter()
                .zip([10.0 - y, 20.0 - 2.0 * x, 30.0 + z])
                .all(|(a, b)| (a - b).abs() < 1e-12)
        );
    }
    let [a, b, c] = cube().triangles()[0];
    assert_eq!(mesh.triangles()[0], [a, c, b]);
}

#[test]
fn a_survey_keeps_its_centimetres() {
    let corner = [500_000.12, 4_649_776.37, 3.0];
    let rows = ["500000.12 4649776.37 3", "500001.12 4649776.37 3", "500000.12 4649777.37 3"];
    let lines = |word: &str| String::from_iter(rows.map(|row| format!("{word}{row}\n")));
    let header = "element vertex 3\nproperty float x\nproperty float y\nproperty float z\nelement face 1\nproperty list uchar int vertex_indices\nend_header";
    let solid = format!(
        "solid\nfacet normal 0 0 1\nouter loop\n{}endloop\nendfacet\nendsolid\n",
        lines("vertex ")
    );
    for (name, text, faces) in [
        ("a.obj", lines("v ") + "f 1 2 3", 1),
        ("a.ply", format!("ply\nformat ascii 1.0\n{header}\n{}3 0 1 2", lines("")), 1),
        ("a.stl", solid.repeat(2), 2),
        ("a.gltf", embedded(&format!(r#"{{"mesh":0,"translation":{corner:?}}}"#)), 12),
    ] {
        let mesh = read(name, text.as_bytes()).unwrap();
        assert_eq!((mesh.vertices()[0], mesh.triangles().len()), (corner, faces), "{name}");
    }
}

#[test]
fn text_is_read_in_any_encoding_and_with_any_line_ends() {
    for (name, bytes) in files().into_iter().filter(|(_, bytes)| !bytes.contains(&0)) {
        let text = String::from_utf8(bytes).unwrap().replace('\r', "");
        let marked = format!("\u{feff}{text}");
        let wide = marked.encode_utf16().flat_map(u16::to_le_bytes).collect();
        let ends = ["\r\n", "\r"].map(|end| text.replace('\n', end).into_bytes());
        for bytes in [marked.into_bytes(), wide].into_iter().chain(ends) {
            assert_eq!(corners(&read(name, &bytes).unwrap()), corners(&cube()), "{name}");
        }
    }
}

#[test]
fn a_gltf_reads_from_its_own_folder_alone() {
    let scratch = Scratch::new();
    std::fs::create_dir(scratch.path("model")).unwrap();
    scratch.write("model/my data.bin", buffer());
    scratch.write("other.bin", buffer());
    let point_at =
        |uri: &str| scratch.write("model/cube.gltf", gltf(ONE_NODE, &format!(r#""uri":{uri:?},"#)));
    point_at("my%20data.bin");
    scratch.ok("optimize --mesh model/cube.gltf -n 5");
    let absolute = scratch.path("other.bin").display().to_string();
    let mut outside = vec![
        "../other.bin".into(),
        "%2e%2e/other.bin".into(),
        format!("file://{absolute}"),
        absolute,
    ];
    #[cfg(unix)]
    {
        std::os::unix::fs::symlink("../other.bin", scratch.path("model/link.bin")).unwrap();
        outside.push("link.bin".into());
    }
    for uri in outside {
        point_at(&uri);
        scratch.refuses("optimize --mesh model/cube.gltf -n 5", 1, "own folder");
    }
}

#[test]
fn faulty_meshes_get_one_clear_message() {
    let scratch = Scratch::new();
    let changed = |bytes: Vec<u8>, from: &str, to: &str| {
        String::from_utf8(bytes).unwrap().replace(from, to).into_bytes()
    };
    let mut huge = binary_stl();
    huge[83] = 0xff;
    let mut cases = vec![
        ("a.obj", b"v 0 0 0\nv 1 0 0\nv 2 0 0\nf 1 2 3\n".to_vec(), "no area"),
        (
            "a.obj",
            b"v 0 0 0\nv 1 0 0\nv 0 1 0\nf 1 2 9\n".to_vec(),
            "line 4: a face has the index 9",
        ),
        ("a.obj", b"v 0 0 0\nv 1 0 0\nv 0 1 0\nf 1 2 0\n".to_vec(), "line 4: the index 0"),
        ("a.obj", b"v 0 0 0\nv 1 0 0\nv 0 1 0\nf 1 2".to_vec(), "cut short"),
        ("a.obj", b"v 0 0 0\nv 1 0 0\nv 0 inf 0\nf 1 2 3\n".to_vec(), "not finite"),
        ("a.obj", b"x,y\n1,2\n".to_vec(), "holds no mesh"),
        ("a.stl", huge, "announces 4278190092 triangles, and holds 12"),
        (
            "a.ply",
            changed(ply("ascii"), "vertex 8", "vertex 4000000000"),
            "cannot hold the 4000000000 rows",
        ),
        ("a.ply", changed(ply("ascii"), "\n7\n", "\n8\n"), "the index 8 is none of the 8"),
        (
            "a.gltf",
            changed(embedded(ONE_NODE).into(), ":36", ":3600000000"),
            "cannot hold the 3600000000 rows",
        ),
        ("a.gltf", embedded(r#"{"mesh":0,"children":[0]}"#).into(), "two parents"),
    ];
    cases.extend(
        files()
            .into_iter()
            .skip(1)
            .map(|(name, bytes)| (name, bytes[..bytes.len() - 14].to_vec(), "cut short")),
    );
    for (name, bytes, cause) in cases {
        scratch.write(name, bytes);
        scratch.refuses(&format!("optimize --mesh {name} -o out.csv"), 1, cause);
    }
}

#[test]
fn damaged_meshes_never_panic() {
    let mut outcomes = [0; 2];
    for (name, bytes) in files() {
        for (turn, bytes) in mutations(&bytes, 2000).enumerate() {
            let mesh = read(name, &bytes);
            outcomes[usize::from(mesh.is_ok())] += 1;
            if let Some(mesh) = mesh.ok().filter(|_| turn % 12 == 0) {
                fill(&mesh.into(), 5, &Default::default());
            }
            if name.ends_with("ply") {
                _ = read_points(Input::new(name, &bytes[..]), &ReadOptions::default(), &Silent);
            }
        }
    }
    assert!(outcomes.iter().all(|&count| count > 300), "{outcomes:?}");
}
