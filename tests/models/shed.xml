<?xml version="1.0" encoding="UTF-8"?>
<gbXML xmlns="http://www.gbxml.org/schema" lengthUnit="Inches">
  <Campus id="c"><Surface id="s" surfaceType="Roof" constructionIdRef="roof"/></Campus>
  <Construction id="roof"><Name>Toit à chevrons</Name><U-value unit="BtuPerHourSquareFtF">0.1</U-value>
    <LayerId layerIdRef="deck"/><LayerId layerIdRef="framed"/></Construction>
  <Construction id="short"><Name>Short shares</Name><LayerId layerIdRef="part"/></Construction>
  <Construction id="odd"><Name>Odd unit</Name><LayerId layerIdRef="strange"/><LayerId layerIdRef="gone"/></Construction>
  <Construction id="bare"><Name>Bare</Name><U-value unit="WPerSquareMeterK">0.3</U-value></Construction>
  <Layer id="deck"><MaterialId materialIdRef="board"/><MaterialId materialIdRef="gap" percentOfLayer="100"/></Layer>
  <Layer id="framed"><MaterialId materialIdRef="rafter" percentOfLayer="20"/><MaterialId materialIdRef="wool" percentOfLayer="80"/></Layer>
  <Layer id="part"><MaterialId materialIdRef="wool" percentOfLayer="80"/></Layer>
  <Layer id="strange"><MaterialId materialIdRef="cubit"/></Layer>
  <Material id="board"><Name>Board</Name><R-value unit="SquareMeterKPerW">9</R-value><Thickness>1</Thickness><Conductivity unit="BtuPerHourFtF">0.1</Conductivity></Material>
  <Material id="gap"><Name>Gap</Name><R-value unit="HrSquareFtFPerBTU">1</R-value><Thickness>0</Thickness></Material>
  <Material id="wool"><Name>Wool</Name><Thickness unit="Millimeters">100</Thickness><Conductivity unit="WPerCmC">0.0004</Conductivity></Material>
  <Material id="rafter"><Name>Rafter</Name><Thickness unit="Meters">0.1</Thickness><Conductivity unit="WPerMeterK">0.12</Conductivity></Material>
  <Material id="cubit"><Name>Cubit</Name><Thickness unit="Cubits">1</Thickness><Conductivity unit="WPerMeterK">1</Conductivity></Material>
  <WindowType id="w"><Name>Skylight</Name></WindowType>
</gbXML>
