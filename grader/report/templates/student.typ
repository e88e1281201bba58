// A student's report on paper. Everything comes from report/pdf.py as strings, which Typst never evaluates.
#let report = json(bytes(sys.inputs.report))
#let soft = rgb("566170")
#let rule = 0.5pt + rgb("d5dae1")
#let wash = rgb("f4f6f8")
#let tones = (correct: "1c6b3c", carried: "855600", slip: "b3261e", missing: "4d5866", unsure: "1f56ad", given: "566170")
#let fills = (correct: "e9f6ed", carried: "fff2cf", slip: "fde3e0", missing: "e7eaee", unsure: "e3edfc")
#let tone(look) = rgb(tones.at(look, default: "566170"))
#let tint(look) = rgb(fills.at(look, default: "ffffff"))
#let small(body) = text(size: 8.5pt, fill: soft, body)
#let sign(body) = text(font: "DejaVu Sans Mono", weight: "bold", body)
#let mark(look) = text(fill: tone(look), sign(report.marks.at(look)))
#let card(look, fill: none, body) = block(
  width: 100%, inset: 8pt, fill: fill, breakable: fill != none, stroke: (left: 3pt + tone(look), rest: rule), body,
)
#let typeset(body) = {
  show regex("\b[A-Za-z](\d+\(\d+\)|\(\d+,\d+\)\(\d+\)|\(\d+(,\d+)?\))"): name => {
    let (index, ..sweep) = name.text.slice(1).split(regex("[()]")).filter(part => part != "")
    box[#emph(name.text.first())#sub(index)#for count in sweep { super(typographic: false)[(#count)] }]
  }
  show regex("\^\d+(\.\d+)?"): power => super(power.text.slice(1))
  body
}
#let scripted(body) = {
  show regex("[_^](\{[^{}]+\}|\w)"): part => (if part.text.first() == "_" { sub } else { super })(
    part.text.slice(1).trim(regex("[{}]")),
  )
  body
}

#set document(title: report.student + ": " + report.title)
#set page(paper: "a4", margin: 18mm, footer: context small[#report.student #h(1fr) #counter(page).display("1 / 1", both: true)])
#set text(font: ("Libertinus Serif", "New Computer Modern Math"), size: 11pt, fill: rgb("1d2530"))
#show heading: set block(above: 16pt, below: 9pt)
#show heading: set text(size: 13pt)

#grid(
  columns: (1fr, auto), align: (left, right + horizon), gutter: 12pt,
  [#text(size: 18pt, weight: "bold", report.title) \ Feedback for *#report.student* \ #small(report.method)],
  [#text(size: 24pt, weight: "bold", report.score) #if report.provisional [\ provisional]],
)
#line(length: 100%, stroke: 1.2pt)
#text(size: 12pt, report.summary.join(" "))
#if report.note != none { card("unsure", fill: tint("unsure"))[*Waiting for a person to check:* #report.note.] }

#if report.remarks.len() > 0 [= Checked by staff]
#for remark in report.remarks {
  card("missing", fill: wash)[#typeset(remark.title) #for (what, said) in remark.quotes [\ *#what:* #said]]
}

#if report.parts.len() > 0 [= Your table#if report.photos.len() > 0 [, as we read it]]
#if report.answer != "" { par(text(fill: soft, report.answer)) }
#for part in report.parts {
  set text(size: 9.5pt)
  set par(leading: 3pt)
  let label((first, second, ..)) = table.cell(fill: wash)[*#first* \ #text(size: 7.5pt, fill: soft, second)]
  table(
    columns: part.nodes.len() + 1, align: right + horizon, stroke: rule, inset: (x: 5pt, y: 4pt),
    table.header(table.cell(fill: wash)[*#report.level*], ..part.nodes.map(label)),
    ..for row in part.rows {
      if row == none {
        (table.cell(colspan: part.nodes.len() + 1, align: center, small[#(report.level)s with no new slip are passed over]),)
      } else {
        (label(row),) + row.last().map(((look, value, _, ref)) => table.cell(fill: tint(look))[
          #if look in report.marks [#text(weight: if look == "slip" { "bold" } else { "regular" }, value)~#mark(look)] else { text(fill: soft, value) }
          #if ref != none [\ #text(size: 6.5pt, fill: soft, ref)]
        ])
      }
    },
  )
}
#for (look, meaning) in report.legend [#box(fill: tint(look), inset: 3pt, text(size: 8.5pt)[#mark(look) #meaning]) ]


#for sentence in report.footer { block(spacing: 5pt, small(sentence)) }

#if report.findings.len() > 0 [= What to look at]
#for (n, finding) in report.findings.enumerate(start: 1) {
  card(finding.verdict, typeset[
    *#n. #finding.title*

    #for (term, value) in finding.facts [#box[#small(term) \ *#value*] #h(12pt)]

    #finding.why
    #if finding.step != none {
      block(fill: wash, inset: 6pt, width: 100%, grid(
        columns: 2, align: (right, left), column-gutter: 4pt, row-gutter: 6pt,
        ..finding.step.lines.flatten(),
      ))
      if finding.step.remark != "" { small(finding.step.remark) }
    }

    #finding.reach
  ])
}

#if report.working != "" [= Your working
  #report.working]
#for story in report.stories {
  card("missing")[
    *#typeset(story.title)*
    #for (place, pieces) in story.shown {
      block(fill: wash, inset: 6pt, width: 100%)[#small(place) \ #for (piece, wrong) in pieces {
        if wrong { underline(text(fill: tone("slip"), weight: "bold", scripted(piece))) } else { scripted(piece) }
      }]
    }
    #typeset(story.why)
  ]
}

#if report.heat_map != none {
  let (map, unit) = (report.heat_map, 0.72pt)
  let (width, height) = map.tile.map(side => side * unit)
  heading[Your plate]
  grid(columns: (auto, 1fr), gutter: 10pt, box(width: map.size.first() * unit, height: map.size.last() * unit, {
    for tile in map.tiles.sorted(key: tile => int(tile.is_a_slip)) {
      let stroke = if tile.is_a_slip { 2pt + tone("slip") } else { 0.6pt + white }
      let value = text(size: 8.5pt, style: if tile.is_fixed { "italic" } else { "normal" }, tile.text)
      place(dx: tile.x * unit, dy: tile.y * unit, rect(width: width, height: height, inset: 0pt, fill: rgb(tile.colour), stroke: stroke, align(center + horizon, value)))
    }
    for (x, y, label) in map.labels {
      place(dx: x * unit - 25pt, dy: y * unit - 10pt, box(width: 50pt, height: 20pt, align(center + horizon, small(label))))
    }
  }), small(map.caption))
}

#if report.plot != none {
  let plot = report.plot
  let unit = 0.72pt
  let (x0, y0, x1, y1) = plot.frame
  let at(x, y, body) = place(dx: x * unit - 20pt, dy: y * unit - 10pt, box(width: 40pt, height: 20pt, align(center + horizon, body)))
  let colours = ("2b2b2b", "0072b2", "007f5c", "b87800", "a8498a", "5b4bb7").map(rgb)
  let marker(n) = text(size: 8pt, fill: colours.at(n), sign(("●", "■", "▲", "◆", "▼", "✚").at(n)))
  heading(plot.title)
  grid(columns: (auto, 1fr), gutter: 10pt, box(width: plot.size.first() * unit, height: plot.size.last() * unit, {
    for (y, value) in plot.y_ticks {
      place(line(start: (x0 * unit, y * unit), end: (x1 * unit, y * unit), stroke: rule))
      at(x0 - 24, y, small(value))
    }
    for (x, value) in plot.x_ticks {
      place(line(start: (x * unit, y0 * unit), end: (x * unit, y1 * unit), stroke: rule))
      at(x, y1 + 14, small(value))
    }
    at((x0 + x1) / 2, y1 + 34, box(width: 120pt, emph(plot.x_name)))
    at(2, (y0 + y1) / 2, rotate(-90deg, box(width: 120pt, emph(plot.y_name))))
    for (n, profile) in plot.profiles.enumerate() {
      for (path, dash) in ((profile.reference, "solid"), (profile.exact, "dotted")) {
        let points = path.split().map(point => point.split(",").map(value => int(value) * unit))
        let stroke = (thickness: 0.8pt, paint: colours.at(n), dash: dash)
        if points.len() > 1 { place(curve(stroke: stroke, curve.move(points.first()), ..points.map(curve.line))) }
      }
      for ((x, y), verdict) in profile.own {
        at(x, y, marker(n))
        if verdict == "slip" { at(x, y, circle(radius: 5.5pt, stroke: 1.3pt + tone("slip"))) }
      }
    }
  }), small[
    #for (n, profile) in plot.profiles.enumerate() { if profile.label != "" [#marker(n) #profile.label \ ] }

    #plot.caption
  ])
}

#for photo in report.photos {
  let (width, height) = photo.size
  let unit = calc.min(174mm / width, 225mm / height)
  block(breakable: false)[
    = Your page: #photo.place
    #box(width: width * unit, height: height * unit, stroke: rule, {
      place(image(bytes(photo.svg), format: "svg", width: width * unit))
      for (x, y, across, down, look, badge) in photo.outlines {
        let dash = (carried: "dashed", unsure: "dotted").at(look, default: "solid")
        place(dx: x * unit, dy: y * unit, rect(width: across * unit, height: down * unit, radius: 2pt, stroke: (paint: tone(look), thickness: 1.3pt, dash: dash)))
        place(dx: (x + across) * unit - 4pt, dy: y * unit - 5pt, circle(radius: 5pt, fill: tone(look), inset: 0pt, align(center + horizon, text(size: 7pt, fill: white, sign(badge)))))
      }
    })
  ]
}

