"""For tests in a real browser. Its fixtures are in product/conftest.py."""

ATTACK = "</script><script>document.title='ran'</script><img src=x onerror=alert(1)>"
PHONE = {"viewport": {"width": 390, "height": 844}, "has_touch": True, "is_mobile": True}


def picture(page):
    page.evaluate("new Promise(done => requestAnimationFrame(() => requestAnimationFrame(done)))")
    return page.evaluate("document.querySelector('#map canvas').toDataURL()")


def seen(page, selector):
    """Long tables are laid out only once they come into view."""
    page.locator(selector).first.scroll_into_view_if_needed()
    page.wait_for_function("name => document.querySelector(name).innerText", arg=selector)
    return page.inner_text(selector)


def cut_off(page, selector):
    """Those of these elements that reach beyond the screen, or whose text does not fit them."""
    beyond = "e.getBoundingClientRect().right > innerWidth || e.scrollWidth > e.clientWidth + 1"
    return page.eval_on_selector_all(
        selector, f"all => all.filter(e => {beyond}).map(e => e.textContent)"
    )
