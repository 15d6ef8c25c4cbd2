//! Text tables as other programs write them.

use std::fmt::Write;

use super::{is_refused, reads};
use crate::common::Scratch;

const TWO: &str = "x,y\n37.0,53.0\n74.0,16.0\n";

#[test]
fn a_space_within_a_field_does_not_beat_the_separator() {
    for table in [
        "Plot\tTag\tEast\tNorth\nPlot 7\t1\t37\t53\nPlot 7\t2\t74\t16\n",
        "Plot 7\t1\t37\t53\nPlot 7\t2\t74\t16\n",
        "Plot name\tTag\tA\tB\nPlot 7\t1\t37\t53\nPlot 7\t2\t74\t16\n",
        "Cell ID\tTotal Cells\tCell X\tCell Y\tArea\tShare\n1\t\t37\t53\t101\t0.11 %\n2\t\t74\t16\t102\t0.12 %\n",
        "1\t\t37\t53\t101\t0.11 %\n2\t\t74\t16\t102\t0.12 %\n",
        "Day\tTag\tA\tB\n2024 05 01\t1\t37\t53\n2024 05 02\t2\t74\t16\n",
        "Plot 7 | 1 | 37 | 53\nPlot 7 | 2 | 74 | 16\n",
        "Plot 7 ; 1 ; 37 ; 53\nPlot 7 ; 2 ; 74 ; 16\n",
        "Plot 7 , 1 , 37 , 53\nPlot 7 , 2 , 74 , 16\n",
        "Plot,Tag,A,B\nrow 1200 of 3400 rows,1,37,53\nrow 1201 of 3400 rows,2,74,16\n",
        // Here the spaces and the runs of tabs are the separators.
        "a b\tc d\n5 1\t37 53\n5 2\t74 16\n",
        "5\t\t1\t\t37\t53\n500000000\t2\t\t74\t16\n",
    ] {
        reads(table, "--columns 3,4", TWO);
    }
}

#[test]
fn x_is_the_eastward_column_and_a_guess_is_noted() {
    for header in [
        "POINT_Y,POINT_X",
        "north,east",
        "N,E",
        "decimalLatitude,decimalLongitude",
        "Hochwert,Rechtswert",
        "ycoord,xcoord",
        "YM,XM",
        "row,col",
        "Northing (m),other",
        "Centroid Y µm,Centroid X µm",
    ] {
        let notes = reads(&format!("{header}\n53,37\n16,74\n"), "", TWO);
        assert!(notes.contains("is taken for x"), "{header}: {notes}");
    }
    let notes = reads("b,a\n37,53\n74,16\n", "", TWO);
    assert!(notes.contains(r#"column "b" is taken for x and "a" for y; --columns"#), "{notes}");
    assert!(!reads("lon,lat\n37,53\n74,16\n", "", TWO).contains("taken for x"));
    reads("area,POS_Y,POS_X\n9,53,37\n8,16,74\n", "", TWO);
    for header in ["short axis,long axis", "Row,Value"] {
        reads(&format!("{header}\n37,53\n74,16\n"), "", TWO);
    }
    for header in ["RA,Dec,err_x,err_y", "Column,Row,u,v"] {
        is_refused(&format!("{header}\n5,6,7,8\n"), "", "it is not clear");
    }
    is_refused("name,lat,lon\nA,,\nB,50.2,8.3\nC,50.3,8.4\n", "", "line 2");
    is_refused("XM,YM,XC,YC\n1,2,3,4\n", "", r#"columns "XM", "YM", "XC", "YC" are x and y"#);
}

#[test]
fn every_error_about_columns_lists_them() {
    for (table, flags) in [
        ("x,y,x,tag\n0,0,1,a\n", ""),
        ("x,y,tag\n0,0,a\n", "--columns x,q"),
        ("x,y,tag\n0,0,a\n", "--columns 1,4"),
        ("x,y,h,tag\n0,0,1,a\n", "--columns x,y,z=h,z=h"),
        ("a,b,c,tag\n5,2,3,a\n", ""),
    ] {
        is_refused(table, flags, "\"tag\"");
    }
}

#[test]
fn an_empty_class_is_unclassified() {
    let table = "Name\tKind\tX µm\tY µm\n\tTumor\t37\t53\n\t\t74\t16\n\t\t11\t69\n";
    let expected = "x,y,class\n37.0,53.0,Tumor\n74.0,16.0,unclassified\n11.0,69.0,unclassified\n";
    for flags in ["--columns 3,4,class=Kind", "--columns 3,4,Kind"] {
        assert!(reads(table, flags, expected).contains("unclassified is given to 2 points"));
    }
}

#[test]
fn further_header_rows_are_skipped_but_a_damaged_row_is_not() {
    let table = "LABEL,ID,POSITION_X,POSITION_Y\nLabel,Spot ID,X,Y\nLabel,Spot ID,X,Y\n\
                 ,,(micron),(micron)\nID0,0,37,53\nID1,1,74,16\n";
    let notes = reads(table, "--columns POSITION_X,POSITION_Y", TWO);
    assert!(notes.contains("lines 2 to 4 are taken to be more of the header"), "{notes}");
    reads(table, "", TWO);
    for header in ["North,East\nm,m", "North,East\n-,-", "y,x\n---,---"] {
        reads(&format!("{header}\n53,37\n16,74\n"), "", TWO);
    }
    for first in
        ["oak,,", "oak,NA,NA", "oak,1.2.3,4.5.6", "oak,unknown,5", "oak,n.d.,n.d.", "oak,<0.1,<0.2"]
    {
        is_refused(&format!("kind,x,y\n{first}\nelm,37,53\n"), "", "line 2");
    }
}

#[test]
fn a_footer_is_skipped_but_rows_are_not() {
    let rows = "Index\tFrame\tX [nm]\tY [nm]\r\n1\t1\t37\t53\r\n2\t1\t74\t16\r\n";
    for footer in ["\0\r\n\r\nPixelSize : 100 nm\r\n\r\nWidth : 128\r\n", "(2 rows)\n", "\nEnd"] {
        let notes = reads(&format!("{rows}{footer}"), "--columns 3,4", TWO);
        assert!(notes.contains("is taken to be a footer"), "{notes}");
    }
    for (rest, cause) in [
        ("3\t1\t11", "line 4: has 3 fields"),
        ("3,1,11,69\n", "line 4: has 1 field"),
        ("\nP3 1 11 69\n", "line 5: has 1 field"),
        ("P3\t11", "line 4: has 2 fields"),
        ("\n3", "line 5: has 1 field"),
        ("Second frame\n3\t2\t11\t69\n", "line 4: has 1 field"),
        ("\0\0\0\0\0\0\0\0", "line 4: this is not text"),
    ] {
        is_refused(&format!("{rows}{rest}"), "--columns 3,4", cause);
    }
    is_refused("kind,x,y\noak,37,53\nel", "", "line 3: has 1 field");
}

#[test]
fn a_row_that_sums_up_is_no_point() {
    let rows = "Label,East,North\n\"two\nlines\",37,53\nb,74,16\n";
    for summary in ["Total,111,69\n", "Mean,55.5,34.5\nSD,26.2,26.2\nMin,37,16\n"] {
        assert!(reads(&format!("{rows}{summary}"), "", TWO).contains("as line 5 does"));
    }
    let states = "state,x,y\nND,1,1\nMN,1,2\nSD,2,3\nSD,77,3\n";
    reads(states, "", "x,y\n1.0,1.0\n1.0,2.0\n2.0,3.0\n77.0,3.0\n");
    reads(&format!("{rows}Max,1,2\n"), "", &format!("{TWO}1.0,2.0\n"));
    let notes = reads("37 53\n74 16\n1 2\n112 71\n", "", &format!("{TWO}1.0,2.0\n112.0,71.0\n"));
    assert!(notes.contains("the sum of the others"), "{notes}");
}

#[test]
fn points_that_fill_part_of_the_unit_square_get_a_note() {
    let scratch = Scratch::new();
    scratch.ok("sample --method white -n 300 --size 0.65x0.48 -o field.csv");
    let run = scratch.run("analyze field.csv --radii 0.05 --json");
    for said in [&run.stderr, &String::from_utf8(run.stdout).unwrap()] {
        assert!(said.contains("fill only part") && said.contains("--window"), "{said}");
    }
    assert!(scratch.run("optimize field.csv --iterations 1").stderr.contains("fill only part"));
    assert!(!scratch.run("analyze field.csv --size 1x1").stderr.contains("fill only part"));
    for whole in ["--method white -n 5", "--method white -n 300", "--method jitter -n 16", "-n 2"] {
        scratch.ok(&format!("sample {whole} -o whole.csv"));
        assert!(!scratch.run("analyze whole.csv").stderr.contains("fill only part"), "{whole}");
    }
}

#[test]
fn a_curve_is_known_by_its_columns() {
    let scratch = Scratch::new();
    let table = |header: &str, remark: &str| {
        let rows = ["0,0", "0.4,0", "0.55,0.5", "0.8,1.25", "1,1.1", "1.5,1"].iter();
        rows.fold(format!("{header}\n"), |mut text, row| {
            writeln!(text, "{row}{remark}").unwrap();
            text
        })
    };
    let synth = |flag: &str| format!("synth -n 64 --iterations 3 {flag} curve.csv");
    scratch.write("curve.csv", table("frequency,power", ""));
    scratch.refuses(&synth("--pcf"), 1, "is a curve over frequency");
    let plain = scratch.ok(&synth("--spectrum"));
    for header in ["frequency,power,Remarks", "Frequency (1/m),PSD,Remarks", "a,b,Remarks"] {
        scratch.write("curve.csv", table(header, ",checked"));
        let run = scratch.run(&synth("--spectrum"));
        assert!(run.stdout == plain && run.stderr.contains("\"Remarks\""), "{}", run.stderr);
    }
    scratch.write("curve.csv", table("r,g(r)", ""));
    scratch.refuses(&synth("--spectrum"), 1, "is a curve over r");
    scratch.write("curve.csv", table("a,b,c", ",7"));
    scratch.refuses(&synth("--pcf"), 1, r#"it has "a", "b", "c""#);
}

#[test]
fn too_many_points_are_wrong_usage_in_every_format() {
    const COUNT: usize = (1 << 24) + 1;
    let scratch = Scratch::new();
    std::fs::File::create(scratch.path("a.rps")).unwrap().set_len(8 * COUNT as u64).unwrap();
    let shape = format!("{{'descr': '<f8', 'fortran_order': False, 'shape': ({COUNT}, 2), }}\n");
    scratch.write(
        "a.npy",
        [b"\x93NUMPY\x01\0", &[shape.len() as u8, 0][..], shape.as_bytes()].concat(),
    );
    scratch.write(
        "a.bin",
        [*b"UTK!", [5, 0, 0, 0], [1, 0, 0, 0], [1, 0, 0, 1], [2, 0, 0, 0]].concat(),
    );
    scratch.write("a.txt", format!("{COUNT}\n0.5 0.5\n"));
    scratch.write("a.csv", "x,y\n".to_owned() + &"0,1\n".repeat(COUNT));
    scratch.write("a.json", "[".to_owned() + &"[0,1],".repeat(COUNT - 1) + "[0,1]]");
    for name in scratch.files() {
        scratch.refuses(&format!("points convert {name} -o out.csv"), 2, "limit of 16777216");
    }
}
