"""What a result's HTML and a plot's figure hold."""

import re
from urllib.parse import unquote
from xml.etree import ElementTree


def words_in(html):
    """The texts of the static picture, which must be well-formed."""
    picture = ElementTree.fromstring(unquote(re.search(r'src="data:image/svg\+xml,([^"]*)"', html)[1]))
    return [node.text for node in picture.iter("{http://www.w3.org/2000/svg}text")]


def drawn(plot, layer, index=0):
    renderers = [each for each in plot.figure.renderers if each.name == layer]
    return dict(renderers[index].data_source.data)
