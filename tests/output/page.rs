//! The page that `report` writes.

use serde_json::{Value, json};

use crate::AWKWARD;
use crate::browser::{Browser, HOME, LEFT, RIGHT};
use crate::common::{Folder, run_on};

#[test]
fn a_program_cannot_end_the_script_that_holds_it() {
    let page = run_on("report -", AWKWARD).exits(0).stdout;
    assert_eq!(page.matches("</script>").count(), 2);
    assert!(
        !page.contains("<img") && !page.contains("<!--") && page.contains("<title>&lt;stdin&gt;")
    );
    let data =
        page.split("type=\"application/json\">").nth(1).unwrap().split("</script>").next().unwrap();
    assert_eq!(
        serde_json::from_str::<Value>(data).unwrap()["lines"][0],
        AWKWARD.lines().next().unwrap()
    );
}

#[test]
fn a_page_without_an_invariant_says_so() {
    run_on(
        "report - -d interval,sign --widening none --max-iterations 9",
        "x = 0; while (true) x++;",
    )
    .exits(3)
    .says("no invariant");
}

/// Opens the page of a program, lets `visit` use it, and checks that it needed nothing else.
fn open(browser: &Browser, folder: &Folder, file: &str, visit: impl FnOnce()) {
    folder.run(&format!("report {file} -d interval -o page.html")).exits(0);
    let url = format!("file://{}", folder.path().join("page.html").display());
    browser.take_log("performance");
    browser.post("/url", json!({"url": url}));
    visit();
    assert_eq!(browser.take_log("browser"), [""; 0], "the console of {file}");
    let events = browser
        .take_log("performance")
        .into_iter()
        .map(|event| serde_json::from_str::<Value>(&event).unwrap());
    let requests = events.filter(|event| event["message"]["method"] == "Network.requestWillBeSent");
    let urls = requests
        .map(|event| event["message"]["params"]["request"]["url"].as_str().unwrap().to_owned());
    assert_eq!(Vec::from_iter(urls.filter(|url| !url.starts_with("data:"))), [url]);
}

#[test]
#[ignore = "needs chromium and chromedriver"]
fn the_page_steps_selects_and_switches() {
    let (browser, folder) = (Browser::start(), Folder::new());
    open(&browser, &folder, "count", || {
        assert!(browser.text("#checks").contains("proved"));
        assert_eq!(browser.text("#collected"), "11 states collected here. Complete: 24 states.");
        browser.press(&(HOME.to_owned() + &RIGHT.repeat(4)));
        assert!(browser.text("#state").contains("i [0, 0] [0, +∞] ∇"));
        browser.press(&RIGHT.repeat(2));
        assert!(browser.text("#state").contains("i [0, +∞] [0, 10] Δ"));
        browser.press(LEFT);
        assert!(browser.text("#status").starts_with("Iterate 5 of 8"));

        browser.click("#graph [data-point='3']");
        assert_eq!(browser.text("#state-title"), "State at 4, line 6");
        assert_eq!(browser.text("#source [aria-current='true'] .name"), "4");
        browser.click("#domains button:nth-child(2)");
        assert_eq!(browser.text("#facts"), "i > 0");

        browser.press(&("r".to_owned() + &RIGHT.repeat(3)));
        assert!(browser.text("#state").contains("i 1 "));
        assert_eq!(browser.evaluate("document.querySelectorAll('#plot .here').length"), 1);
        browser.click("#slider");
        assert!(
            browser.text("#status").starts_with("Step 11 ")
                || browser.text("#status").starts_with("Step 12 ")
        );
    });

    open(&browser, &folder, "reverse", || {
        browser.click("#source [data-point='6']");
        assert!(browser.text("#heaps").contains("Node"), "the abstract heap is drawn");
        assert_eq!(browser.text("#source").matches("reversed →").count(), 2);
        assert!(browser.text("#state").starts_with("iterate "));
        browser.press(&("r".to_owned() + &RIGHT.repeat(12)));
        assert!(browser.text("#heaps").contains("#2"), "the concrete heap is drawn");
    });
    open(&browser, &folder, "reverse --flow-insensitive", || {
        assert!(!browser.text("#source").contains('→'));
        assert!(browser.text("#everywhere").contains("list → {Node, null}"));
    });

    let phone = json!({"width": 360, "height": 740, "deviceScaleFactor": 1, "mobile": true});
    browser.post(
        "/goog/cdp/execute",
        json!({"cmd": "Emulation.setDeviceMetricsOverride", "params": phone}),
    );
    folder.write("awkward.imp", AWKWARD);
    folder.write("bare.imp", "skip;");
    for file in ["awkward.imp", "bare.imp", "reverse", "hanoi"] {
        open(&browser, &folder, file, || {
            browser.press(&format!("{RIGHT}{RIGHT}jkdr{RIGHT}{RIGHT}jd"));
            assert_eq!(
                browser.evaluate("document.documentElement.scrollWidth"),
                360,
                "{file} fits a phone"
            );
        });
    }
}
