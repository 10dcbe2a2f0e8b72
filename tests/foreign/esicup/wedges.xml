<?xml version="1.0" encoding="UTF-8"?>
<nesting xmlns="http://globalnest.fe.up.pt/nesting">
  <name>Keile für zwei</name>
  <problem>
    <boards><piece id="board" quantity="1"><component idPolygon="p0" xOffset="0" yOffset="0"/></piece></boards>
    <lot>
      <piece id="wedge" quantity="2">
        <orientation><enumeration angle="0"/><enumeration angle="180"/></orientation>
        <component idPolygon="p1" xOffset="-1" yOffset="0"/>
      </piece>
    </lot>
  </problem>
  <polygons>
    <polygon id="p0"><lines>
      <segment n="1" x0="0" y0="0" x1="50" y1="0"/>
      <segment n="2" x0="50" y0="0" x1="50" y1="3"/>
      <segment n="3" x0="50" y0="3" x1="0" y1="3"/>
      <segment n="4" x0="0" y0="3" x1="0" y1="0"/>
    </lines></polygon>
    <polygon id="p1"><lines>
      <segment n="1" x0="1" y0="0" x1="5.5" y1="0"/>
      <segment n="2" x0="5.5" y0="0" x1="1" y1="3"/>
      <segment n="3" x0="1" y0="3" x1="1" y1="0"/>
    </lines></polygon>
  </polygons>
  <solutions>
    <solution>
      <placement idPiece="wedge" angle="0" x="0" y="0" mirror="none" boardNumber="1"/>
      <placement idPiece="wedge" angle="180" x="6" y="3" mirror="none" boardNumber="1"/>
      <extraInfo><Algorithm>loose</Algorithm></extraInfo>
    </solution>
    <solution>
      <placement idPiece="wedge" angle="0" x="0" y="0" mirror="none" boardNumber="1"/>
      <placement idPiece="wedge" angle="180" x="4.5" y="3" mirror="none" boardNumber="1"/>
      <extraInfo><Algorithm>tight</Algorithm></extraInfo>
    </solution>
  </solutions>
</nesting>
