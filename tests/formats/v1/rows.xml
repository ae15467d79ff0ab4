<?xml version="1.0"?>
<gda_array id="EXPORT" name="Exported Data">
  <gda_array_field id="FI0" name="id" title="id" dbms_type="INTEGER" gdatype="int" nullok="TRUE"/>
  <gda_array_field id="FI1" name="title" title="title" dbms_type="TEXT" gdatype="string" nullok="TRUE"/>
  <gda_array_data>
    <gda_array_row>
      <gda_value>1</gda_value>
      <gda_value>Emma &amp; co</gda_value>
    </gda_array_row>
  </gda_array_data>
</gda_array>
