//! Every job on a mesh.

use bluetile::files::{Image, Input, read_mesh};
use bluetile::optimize::{Method, OptimizeOptions, optimize};
use bluetile::{Amount, Domain, Mesh, PointSet, Silent};

use super::*;
use crate::common::{Scratch, reference_data};

/// A cube of quads from 0 to 1, each with the whole texture.
pub(super) const CUBE: &str = "v 0 0 0\nv 1 0 0\nv 1 1 0\nv 0 1 0\nv 0 0 1\nv 1 0 1\nv 1 1 1\nv 0 1 1
vt 0 0\nvt 1 0\nvt 1 1\nvt 0 1\nf 1/1 4/2 3/3 2/4\nf 5/1 6/2 7/3 8/4\nf 1/1 2/2 6/3 5/4\nf 2/1 3/2 7/3 6/4
f 3/1 4/2 8/3 7/4\nf 4/1 1/2 5/3 8/4\n";

pub(super) fn cube() -> Mesh {
    read_mesh(Input::new("cube.obj", CUBE.as_bytes()), &Silent).unwrap()
}

/// Triangles that share no vertex.
fn soup(triangles: Vec<[Point; 3]>) -> Mesh {
    let indices = (0..triangles.len() as u32).map(|face| [0, 1, 2].map(|k| 3 * face + k)).collect();
    Mesh::new(triangles.into_flattened(), indices).unwrap()
}

fn corners(mesh: &Mesh, face: usize) -> [Point; 3] {
    mesh.triangles()[face].map(|vertex| mesh.vertices()[vertex as usize])
}

fn twice_area([a, b, c]: [Point; 3]) -> Point {
    [(1, 2), (2, 0), (0, 1)]
        .map(|(i, j)| (b[i] - a[i]) * (c[j] - a[j]) - (b[j] - a[j]) * (c[i] - a[i]))
}

fn area(corners: [Point; 3]) -> f64 {
    0.5 * twice_area(corners).iter().map(|part| part * part).sum::<f64>().sqrt()
}

/// Checks that each point is on its face and has its normal, and returns the faces.
#[track_caller]
fn faces(mesh: &Mesh, points: &PointSet) -> Vec<usize> {
    let faces = Vec::from_iter(column(points, "face").into_iter().map(|face| face as usize));
    let normals = ["nx", "ny", "nz"].map(|name| column(points, name));
    for (index, (&face, point)) in faces.iter().zip(positions(points)).enumerate() {
        let [a, b, c] = corners(mesh, face);
        let parts = area([point, b, c]) + area([a, point, c]) + area([a, b, point]);
        assert!((parts / area([a, b, c]) - 1.0).abs() < 1e-7);
        let normal = twice_area([a, b, c]).map(|part| 0.5 * part / area([a, b, c]));
        assert!((0..3).all(|axis| (normal[axis] - normals[axis][index]).abs() < 1e-9));
    }
    faces
}

/// For each face, a name of its piece: the faces that it is joined to through vertices.
fn pieces(mesh: &Mesh) -> Vec<usize> {
    fn root(parents: &mut [usize], mut vertex: usize) -> usize {
        while parents[vertex] != vertex {
            (parents[vertex], vertex) = (parents[parents[vertex]], parents[vertex]);
        }
        vertex
    }
    let mut parents = Vec::from_iter(0..mesh.vertices().len());
    for triangle in mesh.triangles() {
        let [a, b, c] = triangle.map(|vertex| root(&mut parents, vertex as usize));
        (parents[a], parents[b]) = (c, c);
    }
    mesh.triangles().iter().map(|triangle| root(&mut parents, triangle[0] as usize)).collect()
}

#[test]
fn models_get_well_spread_points() {
    for name in ["spot", "fish", "wingnut", "mountain"] {
        let Some(path) = reference_data(&format!("meshes/{name}.obj")) else { return };
        let mesh = read_mesh(Input::open(path).unwrap(), &Silent).unwrap();
        let pieces = pieces(&mesh);
        for count in [4000, 10_000] {
            let points = fill(&mesh.clone().into(), count, &OptimizeOptions::default());
            let found = quality(&positions(&points), mesh.area());
            println!("{name}, {count}: {found:?}");
            assert!(found[0] >= 0.8 && found[1] >= 0.87);
            let mut shares = vec![[0.0; 2]; mesh.vertices().len()];
            (0..pieces.len()).for_each(|face| {
                shares[pieces[face]][0] += area(corners(&mesh, face)) / mesh.area() * count as f64
            });
            faces(&mesh, &points).into_iter().for_each(|face| shares[pieces[face]][1] += 1.0);
            assert!(shares.iter().all(|[due, got]| (due - got).abs() <= 0.03 * due));
        }
    }
}

#[test]
fn a_messy_mesh_is_taken_as_it_comes() {
    // An unwelded cube with some faces turned over, a fin on one edge, a fan of slivers far away,
    // and faces with no area.
    let mut triangles = Vec::from_iter((0..12).map(|face| corners(&cube(), face)));
    triangles.iter_mut().step_by(3).for_each(|triangle| triangle.reverse());
    triangles.push([[0.0, 0.0, 0.0], [1.0, 0.0, 0.0], [0.5, -1.0, -1.0]]);
    triangles.extend([[[0.0; 3], [1.0; 3], [2.0; 3]], [[7.0; 3]; 3]]);
    let rim = |step: u32| [41.0, f64::from(step) / 200.0, 0.0];
    triangles.extend((0..400).map(|step| [[40.0, 0.0, 0.0], rim(step), rim(step + 1)]));
    let mesh = soup(triangles);
    let points = fill(&mesh.clone().into(), 1500, &OptimizeOptions::default());
    let found = quality(&positions(&points), mesh.area());
    assert!(found[0] >= 0.8 && found[1] >= 0.87, "{found:?}");
    let on_fan = faces(&mesh, &points).iter().filter(|&&face| face >= 15).count();
    assert!((on_fan as f64 - 1500.0 / mesh.area()).abs() <= 1.0);
}

#[test]
fn an_open_edge_is_not_crowded_and_a_thin_sheet_has_two_sides() {
    let square =
        |z: f64| [[[0., 0., z], [1., 0., z], [1., 1., z]], [[0., 0., z], [1., 1., z], [0., 1., z]]];
    let open = fill(&soup(square(0.0).into()).into(), 1600, &OptimizeOptions::default());
    let inner =
        open.xy().iter().filter(|point| point.iter().all(|at| (0.06..0.94).contains(at))).count();
    assert!(((1600 - inner) as f64 / (1600.0 * (1.0 - 0.88 * 0.88)) - 1.0).abs() < 0.07, "{inner}");
    let flat = Mesh::new(
        cube().vertices().iter().map(|&[x, y, z]| [x, y, 1e-3 * z]).collect(),
        cube().triangles().into(),
    );
    let both_ways =
        soup(square(0.0).into_iter().chain(square(0.0).map(|[a, b, c]| [a, c, b])).collect());
    for sheet in [flat.unwrap(), both_ways] {
        let points = fill(&sheet.into(), 1000, &OptimizeOptions::default());
        let above = column(&points, "nz").iter().filter(|&&nz| nz > 0.5).count();
        assert!(above.abs_diff(500) <= 30, "{above}");
    }
}

#[test]
fn a_radius_is_kept_and_leaves_no_gap() {
    let probes = positions(&fill(&cube().into(), 2000, &Method::Darts.into()));
    let counts = [Method::Darts, Method::Gaussian].map(|method| {
        let points = optimize(&Domain::from(cube()), Amount::Radius(0.1), &method.into(), &Silent)
            .unwrap()
            .points;
        faces(&cube(), &points);
        let points = positions(&points);
        assert!(distances(&points, NO_PERIOD)[0] >= 0.1);
        let is_near =
            |a: &Point, b: &Point| (0..3).map(|k| (a[k] - b[k]).powi(2)).sum::<f64>() < 0.01001;
        assert!(probes.iter().all(|probe| points.iter().any(|point| is_near(probe, point))));
        points.len()
    });
    assert!(counts[1] as f64 > 1.15 * counts[0] as f64, "{counts:?}");
}

#[test]
fn weights_by_vertex_set_the_density() {
    let weights = cube().vertices().iter().map(|vertex| 1.0 + 3.0 * vertex[2] as f32).collect();
    let points =
        fill(&cube().with_weights(weights).unwrap().into(), 1500, &OptimizeOptions::default());
    // The lid weighs 4 of 15, and the floor 1.
    let on = |height: f64| points.z().unwrap().iter().filter(|&&z| z == height).count();
    assert!(
        on(1.0).abs_diff(400) <= 25 && on(0.0).abs_diff(100) <= 15,
        "{} and {}",
        on(1.0),
        on(0.0)
    );
}

#[test]
fn threads_change_nothing_and_fixed_points_stay() {
    let scratch = Scratch::new();
    scratch.write("cube.obj", CUBE);
    let on = |threads: u32| {
        scratch.ok(&format!("optimize --mesh cube.obj -n 5000 --iterations 20 --threads {threads}"))
    };
    assert!(on(1) == on(3));
    scratch.ok("optimize --mesh cube.obj -n 30 -o few.csv");
    let more = csv_positions(&scratch.ok("optimize few.csv --fixed --mesh cube.obj -n 400"));
    assert_eq!(more[..30], csv_positions(&scratch.read("few.csv")));
    assert!(quality(&more, 6.0)[0] > 0.8);
}

#[test]
fn columns_and_formats_agree() {
    let scratch = Scratch::new();
    scratch.write("cube.obj", CUBE);
    scratch.write("left.png", strip(&[0, 255]));
    scratch.ok("sample -n 200 -o example.csv");
    for job in ["optimize", "synth --example example.csv --min-distance 0"] {
        let csv = scratch
            .ok(&format!("{job} --mesh cube.obj -n 200 --barycentric --uv --density left.png"));
        assert!(csv.starts_with(b"x,y,z,nx,ny,nz,face,b0,b1,b2,u,v\n"));
        for row in rows(&csv) {
            let corners = corners(&cube(), row[6] as usize);
            let is_there = |axis: usize| {
                ((0..3).map(|k| row[7 + k] * corners[k][axis]).sum::<f64>() - row[axis]).abs()
                    < 1e-12
            };
            assert!((0..3).all(is_there) && row[10] <= 0.5 + 1e-6, "{job}: {row:?}");
        }
    }
    let job = "optimize --mesh cube.obj -n 100";
    let csv = rows(&scratch.ok(job));
    let npy = scratch.ok(&format!("{job} --format npy"));
    assert!(
        npy[128..].as_chunks().0.iter().map(|&bytes| f64::from_le_bytes(bytes)).eq(csv.concat())
    );
    scratch.ok(&format!("{job} -o points.ply"));
    assert_eq!(rows(&scratch.ok("points convert points.ply --keep")), csv);
    assert_eq!(rows(&scratch.ok("points convert points.ply --mesh cube.obj")).len(), 100);
    let preview = scratch.ok(&format!("{job} --format png --pixels 200"));
    let image = Image::read(Input::new("preview", &preview[..])).unwrap();
    let bluetile::files::Samples::Eight(levels) = image.samples() else { panic!() };
    let share = |range: std::ops::Range<u8>| {
        levels.iter().filter(|level| range.contains(level)).count() as f64 / levels.len() as f64
    };
    assert!((0.03..0.25).contains(&share(0..60)) && share(90..250) > 0.4);
}

#[test]
fn synth_carries_a_pattern_and_its_classes_onto_a_mesh() {
    let scratch = Scratch::new();
    scratch.write("cube.obj", CUBE);
    scratch.ok("optimize --method darts -n 300 -o darts.csv");
    scratch.ok("points partition darts.csv --parts 2 -o example.csv");
    scratch.ok("synth --example example.csv --example-torus --mesh cube.obj -n 600 -o points.ply");
    let rows = rows(&scratch.ok("points convert points.ply"));
    let class = |class: f64| {
        Vec::from_iter(
            rows.iter().filter(|row| row[3] == class).map(|row| [row[0], row[1], row[2]]),
        )
    };
    let all = [class(0.0), class(1.0)].concat();
    assert!(all.iter().all(|point| point.iter().any(|at| at.min(1.0 - at) < 1e-12)));
    assert!(
        class(0.0).len() == 300
            && quality(&all, 6.0)[0] >= 0.749
            && quality(&class(0.0), 6.0)[1] > 0.65
    );
}

#[test]
fn what_does_not_go_with_a_mesh_is_refused() {
    let scratch = Scratch::new();
    scratch.write("bare.obj", "v 0 0 0\nv 1 0 0\nv 0 1 0\nf 1 2 3\n");
    scratch.write("dark.png", strip(&[0]));
    scratch.write("off.csv", "x,y,z\n0.1,0.1,0.5\n");
    for (arguments, status, cause) in [
        ("optimize --method fpo", 2, "--method gaussian or darts"),
        ("optimize --density dark.png", 1, "no texture coordinates"),
        ("optimize --uv", 1, "no texture coordinates"),
        ("optimize --disallow dark.png", 2, "does not go with the mesh"),
        ("optimize --radius 1e-9", 2, "limit"),
        ("optimize --format rps", 2, "third coordinate"),
        ("points rank off.csv", 1, "0.5 away from the mesh"),
        ("synth --spectrum blue", 2, "in the plane only"),
    ] {
        scratch.refuses(&format!("{arguments} --mesh bare.obj -o out.csv"), status, cause);
    }
    #[cfg(target_os = "linux")]
    assert!(
        scratch
            .interrupt("optimize --mesh bare.obj -n 20000 --iterations 1000000 -o out.csv")
            .contains("interrupted")
    );
}
