"""HTML to PDF, by plutoprint where it is installed and by a browser elsewhere."""

import io
import threading

from xlrla.report.browser import print_in_browser

_ONE_AT_A_TIME = threading.Lock()  # plutoprint's font cache is shared between threads.


def pdf_of(html: str) -> bytes:
    """The pages of `html`. Nothing that it names is fetched, from the network or the disk."""
    try:
        import plutoprint
    except ImportError:
        return print_in_browser(html)

    class EmbeddedOnly(plutoprint.ResourceFetcher):
        def fetch_url(self, url: str) -> plutoprint.ResourceData:
            if url.startswith("data:"):
                return plutoprint.default_resource_fetcher.fetch_url(url)
            return plutoprint.ResourceData(b"")

    pdf = io.BytesIO()
    with _ONE_AT_A_TIME:
        book = plutoprint.Book()
        book.custom_resource_fetcher = EmbeddedOnly()
        book.load_html(html, base_url="xlrla://report/")  # Without one, it warns of each link.
        book.write_to_pdf_stream(pdf)
        book.clear_content()
    return pdf.getvalue()
