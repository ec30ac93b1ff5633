//! Time zones on a machine that lacks some.

use crate::support::{Folder, Run};

/// The smallest file of zone data: version 1, no changes, and one offset of an hour.
fn zone_file() -> Vec<u8> {
    let counts = [0_u32, 0, 0, 0, 1, 4].map(u32::to_be_bytes).concat();
    [b"TZif", &[0; 16][..], &counts, &3600_i32.to_be_bytes(), b"\0\0ONE\0"].concat()
}

fn hour_in(zone: &str) -> Run {
    let page = format!("<date::format-time hh 0 zone={zone}>");
    let folder = Folder::with_page(page).file("zones/Test/One", zone_file());
    Run::of(folder.command(&["page.mhtml"]).env("TZDIR", folder.path("zones")))
}

#[test]
fn a_zone_that_is_missing_is_an_error() {
    assert_eq!(hour_in("Test/One").output(), "01");
    hour_in("Asia/Tokyo").fails_with("no time zone `Asia/Tokyo`");
}

#[test]
fn the_named_zones_and_offsets_need_no_data() {
    assert_eq!(hour_in("PST").output(), "16");
    assert_eq!(hour_in("+09:00").output(), "09");
}

#[test]
fn the_local_zone_is_what_tz_says_in_any_of_its_forms() {
    // The first of January and of July, 1970.
    let page = "<date::format-time hh 0> <date::format-time hh 15638400>";
    let folder = Folder::with_page(page).file("zones/Test/One", zone_file());
    let file = folder.path("zones/Test/One").display().to_string();
    for (zone, hours) in [
        ("CET-1CEST", "01 02"),
        ("CET-1CEST,M3.5.0,M10.5.0/3", "01 02"),
        ("<+0530>-5:30", "05 05"),
        (&format!(":{file}"), "01 01"),
        (&file, "01 01"),
        ("posix/Test/One", "01 01"),
    ] {
        let mut command = folder.command(&["page.mhtml"]);
        command.env("TZDIR", folder.path("zones")).env("TZ", zone);
        assert_eq!(Run::of(&mut command).output(), hours, "{zone}");
    }
}
