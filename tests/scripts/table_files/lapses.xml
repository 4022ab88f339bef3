<?xml version="1.0" encoding="utf-8"?>
<XTbML>
  <ContentClassification>
    <ProviderName>Invented for the tests</ProviderName>
    <ContentType>Termination Voluntary</ContentType>
    <TableName>Lapses</TableName>
  </ContentClassification>
  <Table>
    <MetaData>
      <ScalingFactor>0</ScalingFactor>
      <TableDescription>By policy year</TableDescription>
      <AxisDef id="Duration"><AxisName>Duration</AxisName><MinScaleValue>1</MinScaleValue></AxisDef>
    </MetaData>
    <Values>
      <Axis><Y t="1">0.1</Y><Y t="2">0.05</Y></Axis>
    </Values>
  </Table>
</XTbML>
