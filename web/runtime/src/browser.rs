//! What the page's script gives the game. `web/page/browser.js` is the other side.

use bloks_game::host::Clock;
use wasm_bindgen::prelude::wasm_bindgen;

#[wasm_bindgen]
extern "C" {
    /// A clock, and texts kept by key. The pages of one site share the keys.
    #[derive(Clone)]
    #[wasm_bindgen(typescript_type = "import('../page/browser.js').Browser")]
    pub type Browser;

    #[wasm_bindgen(method)]
    pub fn keys(this: &Browser) -> Vec<String>;

    #[wasm_bindgen(method)]
    pub fn read(this: &Browser, key: &str) -> Option<String>;

    /// Gives the reason if the text could not be kept.
    #[wasm_bindgen(method)]
    pub fn write(this: &Browser, key: &str, text: &str) -> Option<String>;

    #[wasm_bindgen(method)]
    pub fn remove(this: &Browser, key: &str);

    #[wasm_bindgen(method)]
    fn now(this: &Browser) -> String;

    #[wasm_bindgen(method, js_name = localTime)]
    fn local_time(this: &Browser, moment: &str) -> Option<String>;

    #[wasm_bindgen(method, js_name = timeOfDay)]
    fn time_of_day(this: &Browser) -> u32;

    #[wasm_bindgen(method, js_name = freshSeed)]
    fn fresh_seed(this: &Browser) -> u64;
}

pub struct BrowserClock(pub Browser);

impl Clock for BrowserClock {
    fn now(&self) -> String {
        self.0.now()
    }

    fn local_time(&self, moment: &str) -> Option<String> {
        self.0.local_time(moment)
    }

    fn time_of_day(&self) -> u32 {
        self.0.time_of_day()
    }

    fn fresh_seed(&self) -> u64 {
        self.0.fresh_seed()
    }
}
