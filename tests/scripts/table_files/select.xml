<?xml version="1.0" encoding="utf-8"?>
<XTbML>
  <ContentClassification>
    <ProviderName>Invented for the tests</ProviderName>
    <ContentType>Annuitant Mortality</ContentType>
    <TableName>Select</TableName>
  </ContentClassification>
  <Table>
    <MetaData>
      <ScalingFactor>0</ScalingFactor>
      <TableDescription>Select</TableDescription>
      <AxisDef id="Age"><AxisName>Age</AxisName><MinScaleValue>60</MinScaleValue></AxisDef>
      <AxisDef id="Duration"><AxisName>Duration</AxisName><MinScaleValue>1</MinScaleValue></AxisDef>
    </MetaData>
    <Values>
      <Axis t="60"><Axis><Y t="1">0.01</Y><Y t="2">0.02</Y></Axis></Axis>
      <Axis t="61"><Axis><Y t="1">0.03</Y><Y t="2">0.04</Y></Axis></Axis>
      <Axis t="62"><Axis><Y t="1">0.05</Y><Y t="2"></Y></Axis></Axis>
    </Values>
  </Table>
  <Table>
    <MetaData>
      <ScalingFactor>0</ScalingFactor>
      <TableDescription>Ultimate</TableDescription>
      <AxisDef id="Age"><AxisName>Age</AxisName><MinScaleValue>62</MinScaleValue></AxisDef>
    </MetaData>
    <Values>
      <Axis><Y t="62">0.3</Y><Y t="63">0.4</Y><Y t="64">1</Y></Axis>
    </Values>
  </Table>
</XTbML>
