//! `--keep`: a file's other columns stay with their points.

use super::reads;
use crate::common::Scratch;

/// The rows of a CSV without its header, as fields.
fn rows(csv: Vec<u8>, header: &str) -> Vec<Vec<String>> {
    let text = String::from_utf8(csv).unwrap();
    assert_eq!(text.lines().next(), Some(header));
    text.lines().skip(1).map(|row| row.split(',').map(str::to_owned).collect()).collect()
}

#[test]
fn values_are_kept_as_they_were_written() {
    let table = "id;x;y;height;remark\n007;0,5;0,25;-1,5;\"a; b\"\n=1+1;0,75;0,5;;\n";
    reads(table, "--keep", "x,y,id,height,remark\n0.5,0.25,007,-1.5,\"a; b\"\n0.75,0.5,'=1+1,,\n");
    assert!(reads("id,x,y\n11,0,1\n", "", "x,y\n0.0,1.0\n").contains("not read: column \"id\""));
    reads("e,n,x,x\n1,2,a,b\n", "--keep --columns e,n", "x,y,x_2,x_2_2\n1.0,2.0,a,b\n");
    reads("[[1,2,3,4]]", "--keep --columns 3,4 --format json", "[\n[3.0,4.0,1.0,2.0]\n]\n");
}

#[test]
fn each_row_keeps_its_id_through_every_job() {
    let scratch = Scratch::new();
    let start = scratch.points("sample --method jitter -n 100");
    let table = start.iter().enumerate().map(|(id, [x, y])| format!("T{id},{x},{y},k{}\n", id % 3));
    scratch.write("in.csv", "id,x,y,class\n".to_owned() + &table.collect::<String>());
    for (job, header, moves) in [
        ("points convert", "x,y,class,id", 0.0),
        ("points rank", "x,y,class,id", 0.0),
        ("points partition --parts 4", "x,y,class,id,former_class", 0.0),
        ("points latinize", "x,y,class,id", 0.1),
        ("optimize --bounded --method lloyd --iterations 1", "x,y,class,id", 0.1),
    ] {
        let rows = rows(scratch.ok(&format!("{job} in.csv --keep")), header);
        assert_eq!(rows.len(), 100);
        for row in rows {
            let id: usize = row[3][1..].parse().unwrap();
            let off = |axis: usize| (row[axis].parse::<f64>().unwrap() - start[id][axis]).abs();
            assert!(off(0).max(off(1)) <= moves, "{job}: {row:?}");
            assert_eq!(row[if row.len() == 5 { 4 } else { 2 }], format!("k{}", id % 3));
        }
    }
    let more = rows(scratch.ok("optimize in.csv -n 101 --keep --method darts"), "x,y,class,id");
    assert_eq!((&more[99][3][..], &more[100][2..]), ("T99", &["added".into(), String::new()][..]));
    let ids = "points rank in.csv --columns x,y --keep -o";
    scratch.refuses(&format!("{ids} a.npy"), 2, "columns");
    scratch.refuses(&format!("{ids} a.png"), 2, "leave out --keep");
}

#[test]
fn points_can_be_turned_upside_down() {
    reads("x,y\n1,2\n3,9\n", "--flip-y --size 4x10", "x,y\n1.0,8.0\n3.0,1.0\n");
}
