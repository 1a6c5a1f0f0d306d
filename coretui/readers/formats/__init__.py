"""The file formats: one module reads each of them into `Records`.

A format offers `recognises`, which judges a document by its content, and `read`. Both are listed in
`readers/catalogue.py`. A *record* is one edge as the file lists it, a *field* is a named column of
values on the records, and an *attribute* is such a column on the nodes.

These modules are shared by several formats:

    declared      builds records from nodes and edges that a parser reports one at a time
    named_cells   collects their attributes and fields
    edge_fields   makes fields that know their lines, and are parsed only when used
    naming        chooses between ids and labels as the names of nodes
    drawing       turns positions, sizes and colours into attributes
    xml_stream    parses XML
    unsupported   refuses what would otherwise be misread
"""
