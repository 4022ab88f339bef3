<?xml version="1.0" encoding="utf-8"?>
<XTbML>
  <ContentClassification>
    <ProviderName>Invented for the tests</ProviderName>
    <ContentType>Projection Scale</ContentType>
    <TableName>Scale</TableName>
  </ContentClassification>
  <Table>
    <MetaData>
      <ScalingFactor>0</ScalingFactor>
      <TableDescription>By age and year</TableDescription>
      <AxisDef id="Age"><AxisName>Age</AxisName><MinScaleValue>60</MinScaleValue></AxisDef>
      <AxisDef id="Year"><AxisName>Year</AxisName><MinScaleValue>2020</MinScaleValue></AxisDef>
    </MetaData>
    <Values>
      <Axis t="60"><Axis><Y t="2020">0.01</Y><Y t="2021">0.02</Y></Axis></Axis>
      <Axis t="61"><Axis><Y t="2020">-0.01</Y><Y t="2021">0.03</Y></Axis></Axis>
    </Values>
  </Table>
</XTbML>
