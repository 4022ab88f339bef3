<?xml version="1.0" encoding="utf-8"?>
<XTbML>
  <ContentClassification>
    <ProviderName>Invented for the tests</ProviderName>
    <ContentType>Annuitant Mortality</ContentType>
    <TableName>Two sexes</TableName>
  </ContentClassification>
  <Table>
    <MetaData>
      <ScalingFactor>3</ScalingFactor>
      <TableDescription>Retirees, female</TableDescription>
      <AxisDef id="Age"><AxisName>Age</AxisName><MinScaleValue>59</MinScaleValue></AxisDef>
    </MetaData>
    <Values>
      <Axis><Y t="59"></Y><Y t="60">100</Y><Y t="61">200</Y><Y t="62">1000</Y></Axis>
    </Values>
  </Table>
  <Table>
    <MetaData>
      <ScalingFactor>0</ScalingFactor>
      <TableDescription>Retirees, male</TableDescription>
      <AxisDef id="Age"><AxisName>Age</AxisName><MinScaleValue>60</MinScaleValue></AxisDef>
    </MetaData>
    <Values>
      <Axis><Y t="60">0.15</Y><Y t="61"></Y><Y t="62">0.5</Y><Y t="63">1</Y></Axis>
    </Values>
  </Table>
</XTbML>
