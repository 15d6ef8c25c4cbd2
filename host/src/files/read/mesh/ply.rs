//! The vertices and the faces of a PLY file.

use super::polygons::Polygons;
use crate::files::read::ply::{Element, PlyFile, find};
use crate::files::read::source::Source;
use crate::{Progress, Result, limits};

pub(super) fn read(
    mut source: Source<'_>,
    mesh: &mut Polygons,
    progress: &dyn Progress,
) -> Result<()> {
    let bytes = source.read_whole(progress)?;
    let PlyFile { elements, mut body, .. } =
        PlyFile::new(&bytes).map_err(|cause| source.error(cause))?;
    let count =
        |name: &str| elements.iter().find(|own| own.name == name).map_or(0, |own| own.count as u64);
    let (vertices, mut texture) = (count("vertex"), Vec::<[f32; 2]>::new());
    limits::check_mesh(vertices, count("face"))?;
    let mut read = |element: &Element| {
        let xyz = ["x", "y", "z"].map(|axis| find(element, &[axis], false));
        let uv = [["s", "u", "texture_u"], ["t", "v", "texture_v"]]
            .map(|names| find(element, &names, false));
        let indices = find(element, &["vertex_indices", "vertex_index"], true);
        let of_corners = find(element, &["texcoord"], true);
        body.rows(element, &mut |row| {
            match (&*element.name, xyz, indices) {
                _ if progress.is_cancelled() || mesh.check_limits().is_err() => {
                    return Err("reading ends".into());
                }
                ("vertex", [Some(x), Some(y), Some(z)], _) => {
                    mesh.vertices.push([row[x][0], row[y][0], row[z][0]]);
                    texture.extend(
                        uv[0].zip(uv[1]).map(|(u, v)| [row[u][0] as f32, row[v][0] as f32]),
                    );
                }
                ("face", _, Some(indices)) => {
                    let own = of_corners.map_or(&[][..], |list| row[list].as_chunks::<2>().0);
                    for (corner, &index) in row[indices].iter().enumerate() {
                        if !(0.0..vertices as f64).contains(&index) || index.fract() != 0.0 {
                            return Err(format!(
                                "the index {index} is none of the {vertices} vertices"
                            ));
                        }
                        let own = own.get(corner).map(|uv| uv.map(|at| at as f32));
                        mesh.push_corner(
                            index as u32,
                            own.or(texture.get(index as usize).copied()),
                        );
                    }
                    mesh.end_face();
                }
                ("vertex", ..) => return Err("there is no x, y and z".into()),
                ("face", ..) => return Err("there is no list vertex_indices".into()),
                ("tristrips", ..) => {
                    return Err("strips are not read, so save it with faces".into());
                }
                _ => {}
            }
            Ok(())
        })
    };
    elements.iter().try_for_each(&mut read).map_err(|cause| source.error(cause))
}
