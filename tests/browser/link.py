"""A link between a worksheet and the server whose delays and losses a test decides."""

# Each request waits at two gates, one on its way out and one on its way back.
_SCRIPT = """(() => {
  const real = fetch;
  const link = (window.link = { waiting: [], isHeld: false });
  const gate = async () => {
    if (link.isHeld && (await new Promise((open) => link.waiting.push(open))) === "lose") {
      setTimeout(() => dispatchEvent(new Event("online")), 10);  // which cuts the page's pause short
      throw new TypeError("Lost");
    }
  };
  window.fetch = async (url, options) => {
    await gate();
    const answer = await real(url, { ...options, signal: undefined });
    await gate();
    return answer;
  };
})()"""


class Link:
    def __init__(self, page):
        self.page = page
        page.context.add_init_script(f"{_SCRIPT}; link.isHeld = sessionStorage.isHeld === 'true'")
        page.reload()

    def hold(self):
        """From now on, through reloads too, nothing passes until it is let through."""
        self.page.evaluate("sessionStorage.isHeld = link.isHeld = true")

    def let_through(self, fate="pass"):
        """Pass or lose the request or the answer that is waiting, if one is."""
        return self.page.evaluate("fate => link.waiting.splice(0).map((open) => open(fate)).length", fate)

    def let_page_catch_up(self):
        """A new page shows the server's rows as they were when it was drawn.

        It cannot show what the last page saved after that, or a waiting undo of a save whose answer it
        never had, until the server has answered.
        """
        is_behind = """import('/static/js/sheet/store.js').then(
            ({ state }) => state.queue.some(({ type }) => ['refresh', 'undo', 'redo'].includes(type)))"""
        while self.page.evaluate(is_behind):
            self.let_through()

    def free(self):
        """Let everything through, and wait until the page has sent all that it can."""
        self.page.evaluate("sessionStorage.isHeld = link.isHeld = false")
        self.let_through()
        self.page.wait_for_function(
            "() => document.getElementById('saved').dataset.state !== 'saving'"
            " && document.getElementById('trouble').hidden",
            polling=5,
        )
