//! The profile's web page, in a real browser.

use serde_json::{Value, json};

use crate::{Desk, REVERSE};

const HELPERS: &str = "
    const all = (selector) => [...document.querySelectorAll(selector)];
    const text = (selector) => all(selector).map((element) => element.textContent).join('');
    const hover = (selector) => all(selector).at(-1).dispatchEvent(new MouseEvent('mouseover', { bubbles: true }));";

/// Opens page.html, runs `script` in it, and gives what that returns.
fn in_browser(desk: Desk, script: &str) -> Value {
    let probe = format!(
        "<script>{HELPERS} document.body.dataset.result = JSON.stringify((() => {{ {script} }})());</script>"
    );
    let page = desk.read("page.html") + &probe;
    let ran = desk.with("page.html", page).run(
        "timeout 120 ${CHROMIUM:-chromium} --headless --disable-gpu --disable-quic --no-first-run \
         --disable-background-networking --disable-component-update --disable-sync \
         $([ $(id -u) = 0 ] && echo --no-sandbox) --user-data-dir=browser --window-size=1200,800 \
         --dump-dom \"file://$PWD/page.html\"",
    );
    let result = ran.out.split("data-result=\"").nth(1).expect(&ran.err).split('"').next().unwrap();
    let entities = [("&quot;", "\""), ("&lt;", "<"), ("&gt;", ">"), ("&amp;", "&")];
    let result = entities
        .iter()
        .fold(result.to_owned(), |text, (entity, plain)| text.replace(entity, plain));
    serde_json::from_str(&result).unwrap()
}

#[test]
#[ignore = "needs Chromium"]
fn source_stays_text_and_is_linked_to_its_brainfuck() {
    let comment = "; </script><!-- <script><img src=x> &amp; {{data}}";
    let desk = Desk::new().with("r.asm", format!("{comment}\n{REVERSE}")).with("in", "abc");
    desk.output("tapesmith profile r.asm --html page.html < in");
    let code = desk.output("tapesmith compile r.asm");
    let report = desk.json("tapesmith profile r.asm --json");
    let write = report["lines"].as_array().unwrap().iter().find(|cost| cost["line"] == 14).unwrap();
    let result = in_browser(
        desk,
        "hover('#source [data-line=\"14\"]');
         const commands = text('#code .chosen').length;
         hover('#code [data-line=\"5\"]');
         const heat = () => all('.shaded').map((element) => element.style.cssText).join();
         const bySize = heat();
         all('[value=steps]')[0].click();
         return [all('#source .text')[0].textContent, all('img').length, text('#code .row'), commands,
             text('#source .chosen .text').trim(), heat() !== bySize, text('#cells').includes('A')];",
    );
    assert_eq!(result, json!([comment, 0, code, write["commands"], "READ A", true, true]));
}

#[test]
#[ignore = "needs Chromium"]
fn a_million_commands_make_few_elements() {
    let desk = Desk::new().with("a.b", "++[>+<-]><\n".repeat(100_000) + "...");
    desk.output("tapesmith profile a.b --html page.html");
    let result = in_browser(
        desk,
        "const pane = all('#source')[0];
         pane.scrollTop = pane.scrollHeight;
         pane.dispatchEvent(new Event('scroll'));
         hover('#source [data-line]');
         return [all('*').length < 5000, text('#code .chosen'), text('#status').split(':')[0]];",
    );
    assert_eq!(result, json!([true, "...", "line 100001"]));
}
