import { serve } from '../../compute/serve';
import { reduceModel } from './task';

serve(reduceModel);
