//! The point reader and `points convert`.

use bluetile::files::{
    Input, PointFormat, ReadOptions, read_point_sets, read_points, write_points,
};
use bluetile::{Classes, PointSet, Result, Silent, Window};
use quickcheck::{Gen, QuickCheck};

use super::{plot, white};
use crate::common::{Run, Scratch, fixture};

const CLEAN: &str = "x,y\n0.125,0.5\n0.75,0.25\n0.3,1.0\n";
const WITH_CLASSES: &str = "x,y,class\n0.125,0.5,chêne\n0.75,0.25,\"oak, red\"\n0.3,1.0,chêne\n";

fn convert(content: impl AsRef<[u8]>, flags: &str) -> Run {
    Run::of(Scratch::new().command(&format!("points convert - {flags}")), content.as_ref())
}

#[track_caller]
fn assert_reads(content: impl AsRef<[u8]>, flags: &str, expected: &str) {
    let (run, content) = (convert(&content, flags), String::from_utf8_lossy(content.as_ref()));
    assert_eq!(String::from_utf8_lossy(&run.stdout), expected, "{content:?}: {}", run.stderr);
}

fn read(bytes: &[u8], format: PointFormat) -> Result<Vec<PointSet>> {
    let mut options = ReadOptions::default();
    options.format = Some(format);
    read_point_sets(Input::new("data", bytes), &options, &Silent)
}

#[test]
fn tables_as_people_save_them_read_like_the_clean_one() {
    for saved in [
        "\u{feff}x,y\r\n0.125,0.5\r\n0.75,0.25\r\n0.3,1",
        "x,y\r0.125,0.5\r0.75,0.25\r0.3,1\r",
        "X\tY\n0.125\t0.5\n0.75\t0.25\n0.3\t1\n",
        "x;y\n0,125;0,5\n0,75;0,25\n0,3;1\n;\n;\n",
        "sep=;\nx (m);y (m);\n0,125;0,5;\n0,75;0,25;\n0,3;1;\n",
        "\"x\", \"y\"\n\"0,125\", \"0,5\"\n\"0,75\", \"0,25\"\n\"0,3\", \"1\"\n",
        "Plot 7: x and y of trees\nExported,2024\n\n# in metres\ny,x\n0.5,0.125\n\n  \n0.25,0.75\n# late\n1,0.3\n",
        "\"\",\"x\",\"y\"\n\"1\",0.125,0.5\n\"2\",0.75,0.25\n\"3\",0.3,1\n",
        "\"x\" \"y\"\n\"4\" 0.125 0.5\n\"7\" 0.75 0.25\n\"9\" 0.3 1\n",
        "\"V1\" \"V2\"\n\"1\" 0.125 0.5\n\"2\" 0.75 0.25\n\"3\" 0.3 1\n",
        "X,x,y\n1,0.125,0.5\n2,0.75,0.25\n3,0.3,1\n",
        ",0,1\n0,0.125,0.5\n1,0.75,0.25\n2,0.3,1.0\n",
        "id,height,y,x,remark\n1,12,0.5,0.125,\n2,9,0.25,0.75,\"two\nlines\"\n3,NA,1,0.3,5\" wide\n",
        "lat,lon\n0.5,0.125\n0.25,0.75\n1,0.3\n",
        "# y x\n5.0e-01 1.25e-01\n2.5e-01 7.5e-01\n1.0e+00 3.0e-01\n",
        "  0.125 \t .5\n0.75\t0.25\n#0.9 0.9\n+0.3   1\n#\n",
        "0,125 0,5\n0,75 0,25\n0,3 1\n",
        "3\n0.125 0.5\n0.75 0.25\n0.3 1\n",
        "2024 survey of 3 trees\n0.125 0.5\n0.75 0.25\n0.3 1\n",
        "\u{feff} [[0.125, 0.5], [0.75, 0.25], [0.3, 1]]",
    ] {
        assert_reads(saved, "", CLEAN);
    }
}

#[test]
fn class_names_survive_every_encoding() {
    let utf16 = |text: &str, bytes: fn(u16) -> [u8; 2]| {
        text.encode_utf16().flat_map(bytes).collect::<Vec<_>>()
    };
    for bytes in [u16::to_le_bytes, u16::to_be_bytes] {
        assert_reads(utf16(&format!("\u{feff}{WITH_CLASSES}"), bytes), "", WITH_CLASSES);
        assert_reads(utf16(WITH_CLASSES, bytes), "", WITH_CLASSES);
    }
    let latin: Vec<_> = WITH_CLASSES.chars().map(|character| character as u8).collect();
    assert_reads(&latin, "", WITH_CLASSES);
    assert!(convert(&latin, "").stderr.contains("line 2 is not UTF-8"));
    assert_reads(b"x,y,class\n0,0,\x8f\xbc\n", "--encoding shift_jis", "x,y,class\n0.0,0.0,松\n");
}

#[test]
fn columns_can_be_picked() {
    let table = "tag;e;n;h;kind\n#1;1.200,5;20;3;7\n#2;1.300;−21,5;4;8\n";
    let flags = |columns: &str| format!("--decimal comma --columns {columns}");
    assert_reads(table, &flags("E,N"), "x,y\n1200.5,20.0\n1300.0,-21.5\n");
    assert_reads(table, &flags("3,4,tag"), "x,y,class\n20.0,3.0,#1\n-21.5,4.0,#2\n");
    assert_reads(
        table,
        &flags("n,h,class=kind,e"),
        "x,y,z,class\n20.0,3.0,1200.5,7\n-21.5,4.0,1300.0,8\n",
    );
}

#[test]
fn whatever_is_assumed_or_left_out_is_noted() {
    let notes = convert("Trees\nx,y,height\n2,3,9\n4,8,9\n#5,5,5\n", "").stderr;
    for note in [
        "line 1 is taken to be a title",
        "column \"height\"",
        "as line 5 is",
        "bounding box 2,3,4,8",
    ] {
        assert!(notes.contains(note), "{notes}");
    }
    assert_eq!(convert(CLEAN, "").stderr, "");
}

#[test]
fn faults_are_refused_with_their_place_and_cause() {
    let scratch = Scratch::new();
    let long = format!("x,y\n0,0\n{}", "1".repeat((1 << 20) + 1));
    for (content, flags, cause) in [
        ("x,y\n0.1,0.2\n\n0.3,NaN\n", "", "in.csv, line 4: in column y, \"NaN\" is not finite"),
        ("x,y\r0.1,0.2\r1e999,0\r", "", "line 3: in column x, \"1e999\" is not finite"),
        ("NA,0.2\n0.3,0.4\n0.5,0.6\n", "", "line 1: in column 1, \"NA\" is not a number"),
        ("x,y\n0.1,0.2\n#N/A,0.4\n", "", "line 3: in column x, \"#N/A\""),
        ("x,y\n0.1,\n0.3,0.4\n", "", "line 2: in column y, the value is missing"),
        ("x,y\n0.1,0.2\n0.3\n", "", "line 3: has 1 field where the table has 2"),
        ("0.1 0.2 0.3\n0.3 0.4\n0.5 0.6\n", "", "line 1: has 3 fields where the table has 2"),
        ("x,y\n0,1,0,2\n", "", "line 2: has 4 fields"),
        (
            "x,y\n0.1,0.2\n0.3,1.5\n",
            "--size 1x1",
            "line 3: (0.3, 1.5) is outside the window 0,0,1,1",
        ),
        ("x,y,class\n0,0,\"a\n1,1,\"b\n", "", "line 2: a quote is never closed"),
        ("x\ty\n1,234\t2,500\n7\t9\n", "", "line 2: the comma in \"1,234\" may mark decimals"),
        ("x;y\n0,5;1.250\n", "", "line 2: in column y, \"1.250\" has another decimal mark"),
        ("0,1\n0.5,0.25\n", "", "line 1: could be a row or the names"),
        ("a,b,c\n5,2,3\n", "", "pick them with --columns"),
        ("1,0.5,0.5\n2,0.1,0.2\n3,0.3,0.4\n", "", "pick them with --columns"),
        ("x,y,x\n0,0,1\n", "", "columns 1 and 3 are both called x"),
        ("x,y\n0,0\n", "--columns x,q", "has no column q"),
        ("3\n0.1 0.2\n0.3 0.4\n", "", "line 1: announces 3 rows, but 2 follow"),
        ("0 0\n#\n1 1\n", "", "holds 2 point sets"),
        ("x,y\n", "", "holds no points"),
        ("\n", "", "is empty"),
        ("PK\x03\x04\0\0", "", "this is not text"),
        ("[[0,0],\n[1,null]]", "--input-format json", "line 2: invalid type: null"),
        ("[[0,0],[1]]", "--input-format json", "point 2: has 1 coordinate where"),
        ("0123456789", "--input-format rps", "is cut short in point 2"),
        (&long, "", "line 3: is longer than the limit"),
    ] {
        scratch.write("in.csv", content);
        scratch.refuses(&format!("points convert in.csv -o out.csv {flags}"), 1, cause);
    }
    scratch.refuses("points convert in.csv --encoding klingon", 2, "no known encoding");
    scratch.refuses("points convert none.csv", 1, "cannot read none.csv");
}

fn utk(kind: u32, shape: [u32; 3], data: impl IntoIterator<Item = u8>) -> Vec<u8> {
    let header = [kind, shape[0], shape[1], shape[2]].into_iter().flat_map(u32::to_le_bytes);
    b"UTK!".iter().copied().chain(header).chain(data).collect()
}

#[test]
fn utk_files_hold_several_sets_of_any_type() {
    let whole = utk(0, [2, 1, 2], [-1i32, 2, 3, -4].into_iter().flat_map(i32::to_le_bytes));
    let single = utk(4, [2, 1, 2], [-1f32, 2.0, 3.0, -4.0].into_iter().flat_map(f32::to_le_bytes));
    for sets in [
        read(&whole, PointFormat::Bin),
        read(&single, PointFormat::Bin),
        read(b"-1 2\n#\n3 -4\n", PointFormat::Dat),
    ] {
        let points: Vec<_> = sets.unwrap().iter().map(|set| set.xy().to_vec()).collect();
        assert_eq!(points, [[[-1.0, 2.0]], [[3.0, -4.0]]]);
    }
    let cause = |bytes: &[u8]| read(bytes, PointFormat::Bin).unwrap_err().to_string();
    assert!(cause(&whole[..33]).contains("announces 2 points and ends after 1"));
    assert!(cause(&whole[..10]).contains("cut short in its header"));
    assert!(cause(&utk(5, [u32::MAX; 3], [])).contains("over the limit of 16777216"));
    assert!(cause(&utk(5, [1, 1, 2], [0xff; 16])).contains("point 1: the coordinate NaN"));
}

/// NumPy itself wrote these files.
#[test]
fn numpy_arrays_of_any_type_and_order_are_read() {
    for name in ["f4.npy", "f8-big-endian-fortran.npy", "i2-version-2.npy"] {
        let input = Input::open(fixture(&format!("points/{name}"))).unwrap();
        let points = read_points(input, &ReadOptions::default(), &Silent).unwrap();
        assert_eq!(points.xy(), [[1.0, -2.0], [3.0, 4.0], [-5.0, 6.0]], "{name}");
    }
}

#[test]
fn what_is_written_reads_back_exactly() {
    let (scratch, mut original) = (Scratch::new(), Vec::new());
    write_points(&white(plot(), 500, 1), &mut original, &PointFormat::Csv.into()).unwrap();
    scratch.write("a.csv", &original);
    for (name, flags) in [("b.dat", ""), ("b.TXT", "--format psa"), ("b.npy", ""), ("b.json", "")] {
        scratch.ok(&format!("points convert a.csv -o {name} {flags}"));
        assert!(scratch.ok(&format!("points convert {name}")) == original, "{name}");
    }
    scratch.ok("points convert a.csv -o b.rps");
    for (found, expected) in
        scratch.points("points convert b.rps").iter().zip(white(plot(), 500, 1).xy())
    {
        assert!((found[0] - expected[0]).abs() < 1e-6 && (found[1] - expected[1]).abs() < 1e-6);
    }
}

fn check(tests: u64, property: impl quickcheck::Testable) {
    QuickCheck::new().rng(Gen::from_size_and_seed(60, 1)).tests(tests).quickcheck(property);
}

/// Text made of the pieces that mean something to a reader.
fn tricky_text(picks: &[u8]) -> String {
    const PIECES: [&str; 24] = [
        "0", "1", "0.5", "2,5", ",", ",", ";", "\t", " ", "\n", "\n", "\r", "\"", "#", "x", "y",
        "class", "-", "=", "'", "e9", "é", "[", "]",
    ];
    picks.iter().map(|&pick| PIECES[usize::from(pick) % PIECES.len()]).collect()
}

#[test]
fn any_class_names_read_back() {
    fn property(names: Vec<Vec<u8>>) {
        let mut names: Vec<_> =
            names.iter().map(|picks| tricky_text(&picks[..picks.len() % 6])).collect();
        names.extend(["=1+1", "'=1", "", " ", "-1"].map(String::from));
        names.sort();
        names.dedup();
        let count = names.len() as u32;
        let classes = Classes::new(names, (0..count).collect()).unwrap();
        let points =
            white(Window::UNIT, count.into(), 0).with_z(vec![-2.5; count as usize]).unwrap();
        let (points, mut csv) = (points.with_classes(classes).unwrap(), Vec::new());
        write_points(&points, &mut csv, &PointFormat::Csv.into()).unwrap();
        assert_eq!(read(&csv, PointFormat::Csv).unwrap(), [points]);
    }
    check(300, property as fn(_));
}

#[test]
fn arbitrary_bytes_give_points_or_an_error_that_names_the_input() {
    fn property(bytes: Vec<u8>, place: usize) {
        use PointFormat::*;
        let mut inputs = vec![
            bytes.clone(),
            tricky_text(&bytes).into(),
            format!("x,y\n{}", tricky_text(&bytes)).into(),
        ];
        let mut npy = Vec::new();
        write_points(&white(Window::UNIT, 3, 0), &mut npy, &Npy.into()).unwrap();
        for mut damaged in [npy, utk(2, [1, 2, 2], [0; 16]), WITH_CLASSES.into()] {
            let place = place % damaged.len();
            inputs.push(damaged[..place].to_vec());
            damaged[place] = bytes.first().copied().unwrap_or(0);
            inputs.push(damaged);
        }
        for (input, format) in
            inputs.iter().flat_map(|input| [Csv, Rps, Bin, Npy, Json].map(|f| (input, f)))
        {
            match read(input, format) {
                Ok(sets) => assert!(!sets.is_empty() && sets.iter().all(|set| !set.is_empty())),
                Err(error) => assert!(error.to_string().starts_with("data"), "{error}"),
            }
        }
    }
    check(3000, property as fn(_, _));
}

#[test]
fn rows_that_start_like_comments_are_never_dropped_in_silence() {
    for (table, line) in [
        ("x,y\n0.1,0.2\n#N/A,#N/A\n0.3,0.4\n", 3),
        ("x;y\n0,1;0,2\n#NV;#NV\n0,3;0,4\n", 3),
        ("x,y\n0.1,0.2\n#DIV/0!,#VALUE!\n0.3,0.4\n", 3),
        ("x,y\n0.1,0.2\n########,########\n0.3,0.4\n", 3),
        ("#DIV/0!,0.5\n0.1,0.2\n0.3,0.4\n", 1),
        ("east,north\n#DIV/0!,0.5\n0.4,0\n0.55,.5\n", 2),
    ] {
        let run = convert(table, "");
        assert!(
            run.status == 1 && run.stderr.contains(&format!("line {line}:")),
            "{table}{}",
            run.stderr
        );
    }
    let named = convert("#1,0.1,0.2\nb,0.3,0.4\nc,.5,.5\n", "");
    assert_eq!(crate::common::parse_points(&named.stdout), [[0.1, 0.2], [0.3, 0.4], [0.5, 0.5]]);
}

#[test]
fn points_with_no_area_between_them_convert() {
    assert_reads("x,y\n5,7\n", "", "x,y\n5.0,7.0\n");
    assert_reads("x,y\n5,7\n9,7\n", "", "x,y\n5.0,7.0\n9.0,7.0\n");
    // Measures depend on the window, so for them none is made up.
    let scratch = Scratch::new();
    scratch.write("in.csv", "x,y\n5,1\n5,2\n");
    scratch.refuses("analyze in.csv", 1, "give --window");
}
