#import "style.typ": *
#import "blocks.typ": blocks

#let data = json(bytes(sys.inputs.document))
#let frame = data.frame
#show: framed.with(frame)

#set heading(numbering: "1.1")
#show heading: set text(fill: navy)
#show heading.where(level: 1): set text(14pt)
#show heading.where(level: 1): set block(above: 1.8em, below: 0.9em)
#show heading.where(level: 2): set text(11.5pt)
#show heading.where(level: 2): set block(above: 1.5em, below: 0.8em)
#show heading.where(level: 3): set heading(numbering: none, outlined: false, bookmarked: true)
#show heading.where(level: 3): set text(10.5pt)
#show outline.entry.where(level: 1): set block(above: 0.8em)

#page(margin: (top: 1.6cm, x: 2cm, bottom: 2cm), one-page({
  letterhead(frame)
  blocks(data.first_page, frame)
}))

#set page(header: {
  set text(8pt, fill: grey)
  frame.project
  h(1fr)
  frame.number
  block(above: 0.5em, line(length: 100%, stroke: 0.4pt + rule))
})

#outline(title: frame.contents, depth: 2)
#blocks(data.body, frame)
