//! Texture folders: their format, and what is never lost.

use std::fs;

use bluetile::files::Channels;

use super::build::manifest;
use super::pictures::{Plane, image, load, render, save, with_texture};
use crate::common::{Scratch, fixture};

const BUILD: &str = "texture build gravel.png --colors 2 --tile 16";

#[test]
fn a_folder_is_replaced_only_by_force_and_keeps_the_users_files() {
    let scratch = with_texture("--tile 8 --map height=gravel.png");
    scratch.write("t/ground.wgsl", "mine");
    fs::create_dir(scratch.path("t/notes")).unwrap();
    scratch.write("t/notes/todo.txt", "mine too");
    scratch.refuses(&format!("{BUILD} -o t"), 1, "t: it already exists; give --force");
    scratch.refuses("texture build gravel.png --tile 90 -o t --force", 1, "too small");
    scratch.write("t/normal.png", "not the texture's");
    scratch.refuses(
        &format!("{BUILD} -o t --force --map normal=gravel.png"),
        1,
        "would overwrite it",
    );
    assert_eq!(manifest(&scratch)["tile"], 8);

    scratch.ok(&format!("{BUILD} -o t/ --force"));
    assert_eq!(manifest(&scratch)["tile"], 16);
    assert!(!scratch.path("t/height.png").exists());
    let kept = ["t/ground.wgsl", "t/notes/todo.txt", "t/normal.png"].map(|name| scratch.read(name));
    assert_eq!(kept, [&b"mine"[..], b"mine too", b"not the texture's"]);
    assert_eq!(scratch.files(), ["gravel.png", "t"]);
}

#[test]
fn force_replaces_nothing_but_a_texture_folder() {
    let scratch = with_texture("--colors 2 --tile 8");
    fs::create_dir(scratch.path("site")).unwrap();
    scratch.write("site/manifest.json", r#"{"maps": ["color"]}"#);
    scratch.write("site/color.png", "mine");
    for target in ["site", "gravel.png", "site/color.png"] {
        scratch.refuses(&format!("{BUILD} --force -o {target}"), 1, "is not a texture folder");
    }
    assert_eq!(scratch.read("site/color.png"), b"mine");
    scratch.refuses(&format!("{BUILD} --force -o ."), 2, "name a folder");
    scratch.refuses(&format!("{BUILD} -o no/such"), 1, "cannot write no/such");

    fs::create_dir(scratch.path("empty")).unwrap();
    scratch.ok(&format!("{BUILD} -o empty"));
    assert!(scratch.path("empty/color.png").is_file());
}

#[cfg(unix)]
#[test]
fn a_link_to_a_texture_folder_stays_a_link() {
    let scratch = with_texture("--colors 2 --tile 8");
    std::os::unix::fs::symlink("t", scratch.path("link")).unwrap();
    scratch.ok(&format!("{BUILD} --force -o link"));
    assert!(scratch.path("link").is_symlink() && manifest(&scratch)["tile"] == 16);
}

#[test]
fn a_damaged_folder_is_refused_by_name() {
    let scratch = with_texture("--colors 2 --tile 8 --map height=gravel.png");
    let refuses = |cause| {
        scratch.refuses("texture render t --size 9x9 -o out.png", 1, cause);
        scratch.refuses("export texture t -o out.wgsl", 1, cause);
    };
    let sound = String::from_utf8(scratch.read("t/manifest.json")).unwrap();
    for (from, to, cause) in [
        ("\"version\": 1", "\"version\": 2", "format version 2"),
        ("bluetile-texture", "other", "does not describe a bluetile texture"),
        ("\"colors\": 2", "\"colors\": 3", "not laid out"),
        ("\"colors\": 2", "\"colors\": 0", "the manifest is damaged"),
        ("\"tile\": 8", "\"tile\": 16", "32x32 pixels, where the manifest says 64x64"),
        ("\"height\"", "\"../gravel\"", "cannot name a map"),
        ("\"maps\"", "\"mops\"", "missing field `maps`"),
        ("}", "", "the manifest is damaged"),
    ] {
        scratch.write("t/manifest.json", sound.replace(from, to));
        refuses(cause);
    }
    scratch.write("t/manifest.json", format!("\u{feff}{}", sound.replace('\n', "\r\n")));
    render(&scratch, "t --size 9x9");

    scratch.write("t/height.png", &scratch.read("t/height.png")[..200]);
    refuses("height.png: the image is damaged");
    fs::remove_file(scratch.path("t/height.png")).unwrap();
    refuses("height.png: the atlas of the height map is missing");
    fs::remove_file(scratch.path("t/manifest.json")).unwrap();
    refuses("t: it has no manifest.json");
    fs::remove_dir_all(scratch.path("t")).unwrap();
    refuses("t: there is no such folder");
}

#[test]
fn folders_of_version_1_render_as_they_always_have() {
    let scratch = Scratch::new();
    for color in 0..3 {
        let weight = |x: usize, _, _| f64::from(x / 2 == color) * 255.0;
        save(&scratch, &format!("w{color}.png"), &image([6, 1], Channels::Gray, 8, weight));
    }
    for (name, flags) in
        [("complete", ""), ("compact", ""), ("pruned", "--weights w0.png w1.png w2.png")]
    {
        let folder = fixture(&format!("textures/v1-{name}"));
        fs::create_dir(scratch.path(name)).unwrap();
        for file in ["manifest.json", "color.png"] {
            fs::copy(folder.join(file), scratch.path(name).join(file)).unwrap();
        }
        let now = render(&scratch, &format!("{name} --size 48x24 --offset -3,-9 --seed 1 {flags}"));
        assert!(Plane::of(&now, 0) == Plane::of(&load(folder.join("rendered.png")), 0), "{name}");
    }
}

#[test]
fn no_output_replaces_a_file_of_a_texture_that_is_read() {
    let scratch = super::pictures::with_texture("--tile 16 --map height=gravel.png");
    let before = scratch.read("t/color.png");
    for arguments in [
        "texture render t --size 8x8 -o t/color.png",
        "texture render t --size 8x8 -o t/../t/height.png",
        "texture build t/color.png --tile 16 -o t --force",
        "texture build t/height.png --tile 16 -o t --force",
        "export texture t --lang wgsl -o t/manifest.json",
    ] {
        scratch.refuses(arguments, 2, "would destroy the input");
    }
    scratch.ok("texture render t --size 8x8 -o t/preview.png");
    assert!(scratch.read("t/color.png") == before);
}
